//! What the database itself watches in a mapping's tables, read at start-up.
//!
//! A chain of commands can skip the states in between only where nothing would have seen them. The
//! mapping cannot tell that, since a migration may add any index, key, check or trigger by hand.

mod text;

use self::text::checks;
pub(crate) use self::text::mentions;
use crate::driver::quoted;
use crate::layout::{Mapping, RowChanges, TableLayout};
use crate::{CellType, Database, Engine, Error};

/// Each gives a kind of rule, a text that names its columns, and a name: that of the table that a
/// foreign key refers to, or a trigger's own.
const SQLITE_RULES: &str = r#"
    SELECT 'unique', coalesce(substr(sql, instr(sql, '(')),
               (SELECT group_concat(name) FROM pragma_index_info(list.name))), ''
    FROM pragma_index_list($1) AS list LEFT JOIN sqlite_schema USING (name)
    WHERE "unique" AND origin <> 'pk'
    UNION ALL SELECT 'reference', "from", "table" FROM pragma_foreign_key_list($1)
    UNION ALL SELECT type, sql, name FROM sqlite_schema
              WHERE type IN ('trigger', 'table') AND tbl_name = $1 COLLATE NOCASE"#;
const POSTGRES_RULES: &str = r"
    SELECT 'unique', substring(pg_get_indexdef(indexrelid) FROM '\(.*'), '' FROM pg_index
    WHERE indrelid = to_regclass($1) AND (indisunique OR indisexclusion) AND NOT indisprimary
    UNION ALL
    SELECT 'reference', attname::text, relname::text
    FROM pg_constraint JOIN pg_class ON pg_class.oid = confrelid
    JOIN pg_attribute ON attrelid = conrelid AND attnum = ANY (conkey)
    WHERE conrelid = to_regclass($1)
    UNION ALL
    SELECT 'trigger', pg_get_triggerdef(oid), tgname::text FROM pg_trigger
    WHERE tgrelid = to_regclass($1) AND NOT tgisinternal
    UNION ALL
    SELECT 'deferred', '', '' FROM pg_constraint
    WHERE conrelid = to_regclass($1) AND (condeferred OR condeferrable AND contype <> 'f')";

#[derive(Debug)]
pub(crate) struct Constraints {
    root: OfTable,
    children: Vec<OfTable>,
    /// Whether one of them is deferred, and so sees only what a whole transaction leaves.
    pub(crate) is_checked_at_commit: bool,
    /// Whether there is a trigger that the mapping does not print.
    pub(crate) has_own_trigger: bool,
}

/// Columns are indexes into the table's layout.
#[derive(Debug, Default)]
struct OfTable {
    /// The columns in any rule, apart from the checks that the aggregate's own rules imply.
    watched: Vec<usize>,
    /// The columns of each unique index that spans aggregates.
    unique: Vec<Vec<usize>>,
    /// Whether there is a unique index, be it within one aggregate.
    has_unique: bool,
    references: Vec<(usize, String)>,
    /// Columns that cannot hold a made-up value for a moment.
    fixed: Vec<usize>,
    is_deferred: bool,
    has_own_trigger: bool,
}

/// How far a save reaches beyond its own aggregate's last state.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    /// No rule of the database sees it, so it can be folded into the next.
    #[default]
    Unseen,
    /// It must be written, but in no order with those of other aggregates.
    Seen,
    /// Whether it succeeds depends on other rows: it takes a unique value, or refers to a row.
    Needs,
    /// It may also free a unique value for others.
    Frees,
    /// It frees and takes with separate statements, between which nothing else may come.
    Trades,
}

impl Constraints {
    pub(crate) async fn read(database: &Database, mapping: &dyn Mapping) -> Result<Self, Error> {
        let (layout, ddl) = (mapping.layout(), mapping.ddl(database.engine()));
        let mut children = Vec::new();
        for child in &layout.children {
            children.push(OfTable::read(database, child, &ddl).await?);
        }
        Ok(Self::of(OfTable::read(database, &layout.root, &ddl).await?, children))
    }

    fn of(root: OfTable, children: Vec<OfTable>) -> Self {
        let any = |is: fn(&OfTable) -> bool| is(&root) || children.iter().any(is);
        let (is_checked_at_commit, has_own_trigger) =
            (any(|it| it.is_deferred), any(|it| it.has_own_trigger));
        Self { root, children, is_checked_at_commit, has_own_trigger }
    }

    /// Those of tables that have none.
    pub(crate) fn none(children: usize) -> Self {
        let children = std::iter::repeat_with(OfTable::default).take(children).collect();
        Self::of(OfTable::default(), children)
    }

    pub(crate) fn watch_nothing(&self) -> bool {
        self.tables().all(|table| table.watched.is_empty())
    }

    pub(crate) fn reach(&self, rows: &RowChanges, is_new: bool) -> Reach {
        let freeing = |of_update| if is_new { Reach::Needs } else { of_update };
        let root = rows.cells.iter().map(|(it, _)| self.root.reach(*it, freeing(Reach::Frees)));
        let children = rows.children.iter().flat_map(|child| {
            let table = &self.children[child.table];
            table.watched.iter().map(|it| table.reach(*it, freeing(Reach::Trades)))
        });
        root.chain(children).max().unwrap_or_default()
    }

    pub(crate) fn refer_to(&self, table: &str) -> bool {
        let mut references = self.tables().flat_map(|it| &it.references);
        references.any(|(_, target)| target.eq_ignore_ascii_case(table))
    }

    /// Whether items that change places in this child table could collide on their way.
    pub(crate) fn has_unique_items(&self, child: usize) -> bool {
        self.children[child].has_unique
    }

    /// For each unique index that the save changes, a column that can step aside first.
    pub(crate) fn movable(&self, rows: &RowChanges) -> Vec<usize> {
        let is_changed = |column: &usize| rows.cells.iter().any(|(it, _)| it == column);
        let can_move = |column: &&usize| is_changed(column) && !self.root.fixed.contains(column);
        self.root.unique.iter().filter_map(|index| index.iter().find(can_move).copied()).collect()
    }

    fn tables(&self) -> impl Iterator<Item = &OfTable> {
        std::iter::once(&self.root).chain(&self.children)
    }
}

impl OfTable {
    async fn read(database: &Database, table: &TableLayout, ddl: &str) -> Result<Self, Error> {
        let (engine, mut found) = (database.engine(), Self::default());
        let columns = || table.columns.iter().enumerate();
        let named_in = |text: &str| -> Vec<usize> {
            columns().filter(|(_, it)| mentions(text, &it.name)).map(|(index, _)| index).collect()
        };
        let everything = || (0..table.columns.len()).collect::<Vec<_>>();
        // PostgreSQL keeps a check in its own words, so the migrations have to tell what was written.
        let mut definitions = Vec::new();
        if engine == Engine::Postgres {
            let scripts = database.0.schema.migrations.iter().map(|it| it.postgres);
            let statements = scripts.flat_map(|script| script.split(";\n"));
            definitions
                .extend(statements.filter(|it| mentions(it, &table.name)).map(str::to_owned));
        }
        let name = engine.pick(table.name.clone(), quoted(&table.name));
        for row in database.query(engine.pick(SQLITE_RULES, POSTGRES_RULES), &[name.into()]).await?
        {
            let (kind, text, name): (String, String, String) =
                (row.get(0)?, row.get(1)?, row.get(2)?);
            let mut named = named_in(&text);
            // It is on a generated column, which may come from any other.
            if kind == "unique" && named.is_empty() && !mentions(&text, &table.key) {
                named = everything();
            }
            match kind.as_str() {
                "deferred" => found.is_deferred = true,
                "table" => {
                    found.is_deferred = mentions(&text, "initially") && mentions(&text, "deferred");
                    definitions.push(text);
                    continue;
                }
                "unique" if named.is_empty() => {}
                "unique" => {
                    found.has_unique = true;
                    found.unique.extend((!mentions(&text, &table.key)).then(|| named.clone()));
                }
                "reference" => found.references.extend(named.iter().map(|it| (*it, name.clone()))),
                _ if ddl.contains(&quoted(&name)) => found.fixed.extend(&named),
                _ => found.has_own_trigger = true,
            }
            found.watched.extend(named);
        }
        let implied = checks(ddl);
        let by_hand =
            definitions.iter().flat_map(|it| checks(it)).filter(|it| !implied.contains(it));
        found.watched.extend(by_hand.flat_map(|check| named_in(&check)));
        if definitions.iter().any(|it| it.to_ascii_lowercase().contains("always as (")) {
            found.watched = everything();
        }
        found.watched.sort_unstable();
        found.watched.dedup();
        let few_values =
            columns().filter(|(_, it)| matches!(it.kind, CellType::Bool | CellType::Json));
        found.fixed.extend(few_values.map(|(index, _)| index));
        Ok(found)
    }

    fn reach(&self, column: usize, if_unique: Reach) -> Reach {
        if !self.watched.contains(&column) {
            Reach::Unseen
        } else if self.unique.iter().any(|index| index.contains(&column)) {
            if_unique
        } else if self.references.iter().any(|(referring, _)| *referring == column) {
            Reach::Needs
        } else {
            Reach::Seen
        }
    }
}
