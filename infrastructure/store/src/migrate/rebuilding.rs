//! Watches over a SQLite migration that changes a table by copying and dropping it.

use std::collections::{BTreeMap, BTreeSet};

use crate::constraints::mentions;
use crate::migration::HEADING;
use crate::{Error, Transaction};

/// Tables, each with the name of a column, an index or a trigger.
type Parts = BTreeSet<(String, String)>;

/// How many rows of each table refer to nothing in another. A missing table counts as one more.
pub(super) type LooseEnds = BTreeMap<(String, String), u64>;

/// Without foreign keys at work, a script must leave no more loose ends than were `known` before.
pub(super) async fn run(
    transaction: &mut Transaction,
    sql: &str,
    known: Option<&LooseEnds>,
) -> Result<(), Error> {
    let Some(known) = known else { return transaction.script(sql).await };
    let before = parts(transaction).await?;
    transaction.script(sql).await?;
    if sql.starts_with(HEADING) {
        require_none_lost(&before, &parts(transaction).await?, sql)?;
    }
    let mut found = loose_ends(transaction).await?.into_iter();
    match found.find(|(tables, count)| known.get(tables) < Some(count)) {
        Some(((table, parent), _)) => Err(Error::Statement(format!(
            "it leaves {table} referring to what is not in {parent}. Foreign keys do not cascade \
             beside a DROP TABLE, so delete such rows yourself. To change a table, create the new \
             one under another name, copy the rows, drop the old one, and only then rename"
        ))),
        None => Ok(()),
    }
}

pub(super) async fn loose_ends(transaction: &mut Transaction) -> Result<LooseEnds, Error> {
    let sql = r#"
        SELECT child, parent, count(*) FROM (
            SELECT "table" AS child, parent FROM pragma_foreign_key_check
            UNION ALL
            SELECT name, key."table" FROM sqlite_schema, pragma_foreign_key_list(name) AS key
            WHERE type = 'table' AND lower(key."table") NOT IN (SELECT lower(name) FROM sqlite_schema))
        GROUP BY 1, 2"#;
    let rows = transaction.query(sql, &[]).await?;
    rows.iter().map(|row| Ok(((row.get(0)?, row.get(1)?), row.get(2)?))).collect()
}

pub(super) fn drops_a_table(sql: &str) -> bool {
    sql.to_ascii_lowercase().split_whitespace().collect::<Vec<_>>().join(" ").contains("drop table")
}

async fn parts(transaction: &mut Transaction) -> Result<Parts, Error> {
    let sql = "
        SELECT tbl_name, name FROM sqlite_schema WHERE type IN ('index', 'trigger') AND sql NOT NULL
        UNION ALL SELECT it.name, info.name FROM sqlite_schema AS it, pragma_table_info(it.name) AS info
        WHERE it.type = 'table' AND it.rootpage > 0";
    let rows = transaction.query(sql, &[]).await?;
    rows.iter().map(|row| Ok((row.get(0)?, row.get(1)?))).collect()
}

/// A generated copy has what the migrations made, and names all that it means to drop.
fn require_none_lost(before: &Parts, after: &Parts, sql: &str) -> Result<(), Error> {
    let is_meant = |(table, part): &&(String, String)| {
        mentions(sql, part)
            || mentions(sql, &part.replace('"', "\"\""))
            || !after.iter().any(|(it, _)| it == table)
    };
    before.difference(after).find(|it| !is_meant(it)).map_or(Ok(()), |(table, part)| {
        Err(Error::Statement(format!(
            "its copy of {table} would lose {part}, which no migration made; add that to the copy, \
             or drop it first"
        )))
    })
}
