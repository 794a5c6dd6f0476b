//! The column that keeps tenants' rows apart, and hand-written SQL that cannot forget it.

use ladework_bus::{Caller, Subject, Tenant};

use crate::constraints::mentions;
use crate::driver::{list, quoted};
use crate::key::KeyType;
use crate::layout::TableLayout;
use crate::{Cell, Database, Engine, Error, Row};

/// The first column of every mapped table, in a schema with tenants.
pub(crate) const COLUMN: &str = "tenant";

/// What has no tenant has the empty one, since a primary key holds no `NULL`.
pub(crate) fn cell(tenant: Option<&str>) -> Cell {
    tenant.unwrap_or_default().into()
}

impl TableLayout {
    /// These columns, after the tenant's if the table has one.
    pub(crate) fn after_tenant<'a>(
        &self,
        columns: impl IntoIterator<Item = &'a str>,
    ) -> Vec<&'a str> {
        self.has_tenant.then_some(COLUMN).into_iter().chain(columns).collect()
    }

    /// As [`Engine::texts`], for a parameter made by [`subjects`]. It has `list.tenant` too, if the
    /// table has tenants.
    pub(crate) fn listed_subjects(&self, parameter: &str, engine: Engine) -> String {
        match engine {
            _ if !self.has_tenant => engine.texts(parameter),
            Engine::Sqlite => format!(
                "(SELECT key, value ->> 0 AS tenant, value ->> 1 AS value \
                 FROM json_each({parameter})) AS list"
            ),
            Engine::Postgres => format!(
                "(SELECT n - 1 AS key, pair ->> 0 AS tenant, pair ->> 1 AS value \
                 FROM json_array_elements({parameter}::json) WITH ORDINALITY AS element (pair, n)) AS list"
            ),
        }
    }

    /// `AND` and the condition that two rows are of one tenant, if the table has tenants.
    pub(crate) fn and_same_tenant(&self, row: &str, other: &str, engine: Engine) -> String {
        let same = engine.looked_up(&format!("{row}.{COLUMN}"), &format!("{other}.{COLUMN}"));
        if self.has_tenant { format!(" AND {same}") } else { String::new() }
    }
}

/// The rows of these aggregates, as one parameter. Each keeps its index.
pub(crate) fn subjects(subjects: &[&Subject], key_type: KeyType, has_tenant: bool) -> Cell {
    let keys = subjects.iter().map(|it| Some(it.key()).filter(|key| key_type.holds(key)));
    if !has_tenant {
        return list(&keys.collect::<Vec<_>>());
    }
    let tenants = subjects.iter().map(|it| it.tenant().unwrap_or_default());
    list(&tenants.zip(keys).collect::<Vec<_>>())
}

/// `@acme/` for a subject in a tenant, and the empty text for any other.
pub(crate) fn mark_of_subject(engine: Engine) -> String {
    format!(
        "substr(subject, 1, CASE WHEN substr(subject, 1, 1) = '@' THEN {}(subject, '/') ELSE 0 END)",
        engine.pick("instr", "strpos")
    )
}

/// The index that lets tenants take turns in the queue. It is in no migration, so that a schema
/// without tenants does not keep it up.
pub(crate) fn queue_index(engine: Engine) -> String {
    format!(
        "CREATE INDEX IF NOT EXISTS ladework_queue_tenant ON ladework_queue (({}){})",
        mark_of_subject(engine),
        engine.pick("", ", position")
    )
}

/// `sql`, with each of these tables standing for those of its rows for which `condition` holds.
pub(crate) fn narrowed(sql: &str, tables: &[&str], condition: &str, engine: Engine) -> String {
    // On SQLite a bare name would be the new table itself.
    let home = engine.pick("main.", "");
    let shadow = |table: &&str| {
        format!(
            "{0} AS NOT MATERIALIZED (SELECT * FROM {home}{0} WHERE {condition})",
            quoted(table)
        )
    };
    let shadows = tables.iter().map(shadow).collect::<Vec<_>>().join(", ");
    let sql = sql.trim().trim_end_matches(';');
    if sql.get(..6).is_some_and(|start| start.eq_ignore_ascii_case("select")) {
        format!("WITH {shadows} {sql}")
    } else {
        format!("WITH {shadows} SELECT * FROM ({sql}\n) AS narrowed")
    }
}

impl Database {
    /// As [`query`](Self::query), on mapped tables that hold only the rows of the caller's tenant.
    /// Name them without a schema. The SQL needs no condition of its own, and policies play no part.
    pub async fn query_as(
        &self,
        caller: &Caller,
        sql: &str,
        parameters: &[Cell],
    ) -> Result<Vec<Row>, Error> {
        self.require_tenants_for(caller.tenant())?;
        let tables: Vec<_> = self.tenants_tables(sql).collect();
        if tables.is_empty() {
            return self.query(sql, parameters).await;
        }
        let parameters = [parameters, &[cell(caller.tenant())]].concat();
        let own = format!("{COLUMN} = ${}", parameters.len());
        self.query(&narrowed(sql, &tables, &own, self.engine()), &parameters).await
    }

    /// Refuses a query that would read tenants' rows without knowing it. While no tenant has any, a
    /// program from before the schema had tenants keeps working.
    pub(crate) async fn require_tenant_in(&self, sql: &str) -> Result<(), Error> {
        let table = self.tenants_tables(sql).next().filter(|_| !mentions(sql, COLUMN));
        match table {
            Some(table) if !self.list_tenants().await?.is_empty() => {
                Err(Error::Statement(format!(
                    "{table} holds the rows of all tenants, and this query does not name the column \
                 {COLUMN}; run it with `query_as`, which shows it one tenant's"
                )))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn require_tenants_for(&self, tenant: Option<&str>) -> Result<(), Error> {
        if tenant.is_some() && !self.0.schema.has_tenants {
            let why = "this schema has no tenants; see `Schema::tenants`";
            return Err(Error::Statement(why.to_owned()));
        }
        Ok(())
    }

    /// The tables with tenants that `sql` names.
    fn tenants_tables<'a>(&'a self, sql: &'a str) -> impl Iterator<Item = &'a str> {
        let layouts = self.0.schema.mappings.iter().map(|mapping| mapping.layout());
        let tables =
            layouts.flat_map(|layout| std::iter::once(&layout.root).chain(&layout.children));
        tables.filter(move |it| it.has_tenant && mentions(sql, &it.name)).map(|it| it.name.as_str())
    }

    pub(crate) async fn prepare_for_tenants(&self) -> Result<(), Error> {
        let exists = self.engine().pick(
            "SELECT 1 FROM sqlite_schema WHERE name = 'ladework_queue_tenant'",
            "SELECT 1 WHERE to_regclass('ladework_queue_tenant') IS NOT NULL",
        );
        if !self.0.schema.has_tenants || !self.query(exists, &[]).await?.is_empty() {
            return Ok(());
        }
        let (mut transaction, create) = (self.begin().await?, queue_index(self.engine()));
        transaction.take_turn("migrations").await?;
        transaction.script(&create).await.map_err(|error| match error {
            Error::Statement(why) => {
                Error::Migration(format!("tenants need an index ({why}); have this run: {create}"))
            }
            other => other,
        })?;
        transaction.commit().await
    }

    /// Steps from one tenant to the next along each primary key, however many rows they have.
    pub(crate) async fn list_tenants(&self) -> Result<Vec<Tenant>, Error> {
        let roots = self.0.schema.mappings.iter().map(|mapping| &mapping.layout().root);
        let mut tenants = Vec::new();
        for table in roots.filter(|root| root.has_tenant).map(|root| quoted(&root.name)) {
            let next =
                |after| format!("(SELECT min({COLUMN}) FROM {table} WHERE {COLUMN} > {after})");
            let sql = format!(
                "WITH RECURSIVE found (met) AS (
                     SELECT {} UNION ALL SELECT {} FROM found WHERE met IS NOT NULL)
                 SELECT met FROM found WHERE met IS NOT NULL",
                next("''"),
                next("found.met"),
            );
            for row in self.look_up(sql, Vec::new()).await? {
                tenants.extend(row.get::<String>(0)?.parse::<Tenant>().ok());
            }
        }
        tenants.sort_unstable();
        tenants.dedup();
        Ok(tenants)
    }
}
