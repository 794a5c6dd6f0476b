//! The library's mapping, and ways to look at its rows.

use ladework_store::cast::column;
use ladework_store::testing::Scratch;
use ladework_store::{Cell, Database, Engine, Keyring, Schema, Table, table};

use crate::library::{Currency, Member, Reminders};

pub(crate) const OLD_KEY: &str = "old:AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=";
pub(crate) const NEW_KEY: &str = "new:AQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQE=";

pub(crate) fn members() -> Table<Member> {
    let usual = Reminders::new(false, 7).unwrap();
    table! {
        Member in "members" {
            id: key,
            name: column,
            nickname: column.unique(),
            standing: column.guarded(),
            dues: column.fixed("currency", &Currency::Eur),
            deposit: embedded("deposit_"),
            contact: embedded("contact_"),
            reminders: json.or(&usual),
            interests: json,
            card: tagged("card_kind", "card"),
            pin: encrypted,
            verified_at: column,
            is_verified: derived(["verified_at"], |[at]| Ok(*at != Cell::Null)),
            terminal: text.optional(),
            loans: children("loans"),
            branches: references("member_branches"),
        }
    }
    .write_only(column("search_name"), |member| member.name().to_uppercase())
}

/// A schema whose one migration is the printed DDL, after `edit`.
pub(crate) fn schema_of<A: ladework_model::Aggregate>(
    table: Table<A>,
    edit: impl Fn(String) -> String,
) -> Schema {
    let [sqlite, postgres] =
        [Engine::Sqlite, Engine::Postgres].map(|it| &*edit(table.ddl(it)).leak());
    Schema::new("library").migration("tables", sqlite, postgres).table(table)
}

pub(crate) async fn open_with(scratch: &Scratch, keys: &str) -> Database {
    let (schema, keys) = (schema_of(members(), |ddl| ddl), keys.parse().unwrap());
    Database::open_with_keys(scratch.location(), schema, keys).await.unwrap()
}

pub(crate) async fn open(scratch: &Scratch) -> Database {
    open_with(scratch, OLD_KEY).await
}

/// Tables as a legacy database might have them, with nothing to keep a bad row out.
pub(crate) async fn open_unchecked(scratch: &Scratch) -> Database {
    let schema = schema_of(members(), |ddl| {
        let tables = ddl.split("CREATE FUNCTION").next().unwrap();
        let lines = tables.split("CREATE TRIGGER").next().unwrap().lines();
        let lines = lines.map(|line| match line.split_once(" CHECK") {
            Some((column, _)) => format!("{column},"),
            None => line.to_owned(),
        });
        let ddl = lines.collect::<Vec<_>>().join("\n");
        ddl.replace("STRICT, ", "").replace(" NOT NULL", "").replace("jsonb", "json")
    });
    let keys: Keyring = OLD_KEY.parse().unwrap();
    Database::open_with_keys(scratch.location(), schema, keys).await.unwrap()
}

pub(crate) async fn run(database: &Database, sql: &str) {
    let mut transaction = database.begin().await.unwrap();
    transaction.script(sql).await.unwrap();
    transaction.commit().await.unwrap();
}

/// The rows of a query, as lines such as `7|NULL|text`.
pub(crate) async fn rows(database: &Database, sql: &str) -> Vec<String> {
    let shown = |cell| match cell {
        Cell::Null => "NULL".to_owned(),
        Cell::Text(text) => text,
        Cell::Bool(flag) => u8::from(flag).to_string(),
        Cell::Integer(number) | Cell::Timestamp(number) => number.to_string(),
        other => format!("{other:?}"),
    };
    let rows = database.query(sql, &[]).await.unwrap().into_iter();
    rows.map(|row| row.into_cells().into_iter().map(shown).collect::<Vec<_>>().join("|")).collect()
}
