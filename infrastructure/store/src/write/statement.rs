//! Writes the SQL of an insert, update or delete: for one row on SQLite, for many on PostgreSQL.

use std::sync::Arc;

use crate::driver::quoted;
use crate::layout::TableLayout;
use crate::{CellType, Engine, tenants};

pub(crate) struct Statement {
    /// For one row.
    pub(crate) sql: String,
    /// For any number of rows on PostgreSQL, with an array for each parameter.
    #[cfg_attr(not(feature = "postgres"), expect(dead_code))]
    pub(crate) for_arrays: String,
    pub(crate) parameters: Vec<CellType>,
    /// Whether the first parameter is the tenant of the aggregate whose row it is.
    pub(crate) has_tenant: bool,
    #[cfg_attr(not(feature = "postgres"), expect(dead_code))]
    pub(crate) phase: Phase,
    /// What it means if a row matches nothing, where that is not allowed.
    pub(crate) miss: Option<Miss>,
    /// What SQLite runs in its place for the first such row of a transaction.
    pub(crate) opening: Option<Arc<Statement>>,
}

/// The order in which PostgreSQL runs the statements of a shared transaction.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Phase {
    /// First, so that a command that ran twice is stopped here and is not taken for a duplicate.
    Acknowledge,
    /// After that, so that a timer can set itself again.
    Timers,
    TakeKey,
    Aggregate,
    /// After the writes, so that it sees those of the other commits in the transaction.
    Check,
    /// After the roots are locked, so that each aggregate's events get rising positions.
    Log,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Miss {
    /// An aggregate is at another version, or exists where it was to be added.
    Stale,
    /// The other way round: it is a match that is not allowed.
    Appeared,
    /// So is this one: a row refers to an aggregate that was removed.
    Referenced,
    KeyTaken,
    Fenced,
}

pub(crate) type Column<'a> = (&'a str, CellType);

/// A statement in the making. Parameters are numbered in the order in which they are asked for.
pub(super) struct Draft {
    engine: Engine,
    table: String,
    /// The expression for the tenant, if the table has tenants.
    tenant: Option<String>,
    parameters: Vec<CellType>,
    phase: Phase,
    miss: Option<Miss>,
    opening: Option<Arc<Statement>>,
}

impl Draft {
    pub(super) fn on(table: &str, engine: Engine, phase: Phase) -> Self {
        Self {
            engine,
            table: quoted(table),
            tenant: None,
            parameters: Vec::new(),
            phase,
            miss: None,
            opening: None,
        }
    }

    /// As [`on`](Self::on), for a mapped table. If that has tenants, the statement keeps to one.
    pub(super) fn of(table: &TableLayout, engine: Engine, phase: Phase) -> Self {
        let mut draft = Self::on(&table.name, engine, phase);
        draft.tenant = table.has_tenant.then(|| draft.parameter(CellType::Text));
        draft
    }

    pub(super) fn or(self, miss: Miss) -> Self {
        Self { miss: Some(miss), ..self }
    }

    pub(super) fn opening_with(self, opening: Arc<Statement>) -> Self {
        Self { opening: Some(opening), ..self }
    }

    /// The next parameter, as an expression.
    pub(super) fn parameter(&mut self, kind: CellType) -> String {
        self.parameters.push(kind);
        let number = self.parameters.len();
        match (self.engine, kind) {
            (Engine::Sqlite, _) => format!("?{number}"),
            // PostgreSQL has no year 0000, and calls it 1 BC.
            (_, CellType::Date) => {
                format!(r"regexp_replace(ladework_{number}, '^0000(.*)', '0001\1 BC')::date")
            }
            (_, CellType::Decimal | CellType::Json) => {
                format!("ladework_{number}::{}", kind.sql(self.engine))
            }
            _ => format!("ladework_{number}"),
        }
    }

    /// `"column" = parameter` for each column.
    pub(super) fn equal(&mut self, columns: &[Column<'_>]) -> Vec<String> {
        let each = columns.iter();
        each.map(|(name, kind)| format!("{} = {}", quoted(name), self.parameter(*kind))).collect()
    }

    /// As [`equal`](Self::equal), for finding rows by the index on the first column.
    ///
    /// No column of `also` may lead an index: PostgreSQL would walk that one, in a table that it takes
    /// for empty. Find by each such column.
    pub(super) fn find(&mut self, (indexed, kind): Column<'_>, also: &[Column<'_>]) -> Vec<String> {
        let value = self.parameter(kind);
        [vec![self.engine.looked_up(&quoted(indexed), &value)], self.equal(also)].concat()
    }

    /// `computed` are further columns with their expressions. `on_conflict` ends the statement.
    pub(super) fn insert(
        mut self,
        columns: &[Column<'_>],
        computed: &[(&str, &str)],
        on_conflict: &str,
    ) -> Arc<Statement> {
        let tenant = self.tenant.clone().map(|value| (quoted(tenants::COLUMN), value));
        let given = columns.iter().map(|(name, kind)| (quoted(name), self.parameter(*kind)));
        let computed = computed.iter().map(|(name, value)| (quoted(name), (*value).to_owned()));
        let (names, values): (Vec<_>, Vec<_>) = given.chain(computed).chain(tenant).unzip();
        let (names, values) = (names.join(", "), values.join(", "));
        // `unnest` yields its rows in order, so positions follow the order of the commits.
        let head = format!("INSERT INTO {} ({names})", self.table);
        self.finish(format!("{head} VALUES ({values}) {on_conflict}"), |rows| {
            format!("{head} SELECT {values} FROM {rows} {on_conflict}")
        })
    }

    pub(super) fn update(self, set: &[String], conditions: &[String]) -> Arc<Statement> {
        let head = format!("UPDATE {} SET {}", self.table, set.join(", "));
        self.matching(&head, "FROM", conditions, "")
    }

    pub(super) fn delete(self, conditions: &[String]) -> Arc<Statement> {
        let head = format!("DELETE FROM {}", self.table);
        self.matching(&head, "USING", conditions, "")
    }

    pub(super) fn select(self, conditions: &[String]) -> Arc<Statement> {
        let head = format!("SELECT 1 FROM {}", self.table);
        self.matching(&head, "CROSS JOIN", conditions, "")
    }

    /// Finds the rows, and keeps others from changing them until the commit.
    pub(super) fn hold(self, conditions: &[String]) -> Arc<Statement> {
        let head = format!("SELECT 1 FROM {}", self.table);
        let lock = format!("FOR SHARE OF {}", self.table);
        self.matching(&head, "CROSS JOIN", conditions, &lock)
    }

    fn matching(self, head: &str, join: &str, conditions: &[String], lock: &str) -> Arc<Statement> {
        let own = self.tenant.iter().map(|it| self.engine.looked_up(&quoted(tenants::COLUMN), it));
        let conditions = own.chain(conditions.iter().cloned()).collect::<Vec<_>>().join(" AND ");
        self.finish(format!("{head} WHERE {conditions}"), |rows| {
            format!("{head} {join} {rows} WHERE {conditions} {lock}")
        })
    }

    /// `on_postgres` is given a table of the parameters.
    fn finish(self, on_sqlite: String, on_postgres: impl Fn(String) -> String) -> Arc<Statement> {
        let Self { engine, tenant, parameters, phase, miss, opening, .. } = self;
        let list = |prefix: &str| {
            let each = (1..=parameters.len()).map(|number| format!("{prefix}{number}"));
            each.collect::<Vec<_>>().join(", ")
        };
        let (given, names) = (list("$"), list("ladework_"));
        // `unnest` sets up a store for each array, which costs more than writing a single row.
        let sql =
            engine.pick(on_sqlite, on_postgres(format!("(SELECT {given}) AS given ({names})")));
        let for_arrays = on_postgres(format!("unnest({given}) AS given ({names})"));
        let has_tenant = tenant.is_some();
        Arc::new(Statement { sql, for_arrays, parameters, has_tenant, phase, miss, opening })
    }
}
