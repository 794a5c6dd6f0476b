//! Between any two mappings, a generated migration gives what the second's DDL would.

use std::collections::BTreeSet;

use fastrand::Rng;
use ladework_model::prelude::*;
use ladework_store::cast::{Cast, Column, column, embedded, json, state};
use ladework_store::migration::Decisions;
use ladework_store::testing::Scratch;
use ladework_store::upkeep::Preview;
use ladework_store::{CellType, Database, Engine, Schema, Transaction};
use rust_decimal::Decimal;

use super::{History, Sketch};
use crate::library::Fee;

ladework_store::on_both_engines! { migrating_from_one_random_mapping_to_the_next_is_as_starting_afresh }

/// Each starts from a database that the one before has left, with the names that it was given.
const STEPS: u64 = 24;
/// Keywords, quotes, and names that PostgreSQL has to shorten in those of constraints.
const COLUMNS: [&str; 7] =
    ["a", "end", "length", "Text", "it's \"so\"", "é_b", "a_column_with_a_rather_long_name"];
const TABLES: [&str; 3] = ["parcels", "order", "a_table_with_a_long_name"];
const CHILDREN: [&str; 2] = ["items", "a_child_table_with_a_name_that_is_longer_still"];

status! {
    enum Short {
        start Packed;
        post: Packed => Posted { weight: u8 },
    }
}

status! {
    enum Long {
        start Packed;
        post: Packed => Posted { weight: u16 },
        lose: Packed | Posted => Lost { weight, refund: Option<Fee> },
    }
}

#[value(chars = 1..=9)]
struct Word(String);

#[value(chars = 2..=40)]
struct Phrase(String);

#[value(range = 0..=100)]
struct Share(Decimal);

/// The first kinds have one column each.
fn field(name: &str, kind: usize) -> Vec<Column> {
    match kind {
        0 => column::<Word>(name).columns(),
        1 => column::<Option<Phrase>>(name).columns(),
        2 => column::<Option<String>>(name).columns(),
        3 => column::<i16>(name).columns(),
        4 => column::<Option<u32>>(name).columns(),
        5 => column::<bool>(name).columns(),
        6 => column::<Share>(name).columns(),
        7 => json::<Vec<Fee>>(name).columns(),
        8 => embedded::<Fee>(&format!("{name}_")).columns(),
        _ => embedded::<Option<Fee>>(&format!("{name}_")).columns(),
    }
}

/// A mapping, and the names of its fields that have one column.
fn sketch(rng: &mut Rng) -> (Sketch, Vec<&'static str>) {
    let fields = |rng: &mut Rng| {
        let chosen = COLUMNS
            .into_iter()
            .filter_map(|name| Some((name, rng.usize(..20))).filter(|it| it.1 < 10));
        chosen.collect::<Vec<_>>()
    };
    let columns = |fields: &[(&str, usize)]| {
        fields.iter().flat_map(|(name, kind)| field(name, *kind)).collect::<Vec<_>>()
    };
    let own = fields(rng);
    let plain: Vec<_> = own.iter().filter(|(_, kind)| *kind < 7).map(|(name, _)| *name).collect();
    let mut sketch = Sketch::of(columns(&own));
    sketch.columns.extend(match rng.u8(..3) {
        0 => state::<Short>("stage").columns(),
        1 => state::<Long>("stage").columns(),
        _ => Vec::new(),
    });
    TABLES[rng.usize(..6).saturating_sub(3)].clone_into(&mut sketch.table);
    let kinds = [CellType::Text, CellType::Uuid, CellType::Integer];
    sketch.key =
        (["id", "code"][rng.usize(..4) / 3].to_owned(), kinds[rng.usize(..6).saturating_sub(3)]);
    sketch.has_tenants = rng.u8(..3) == 0;
    let some = |rng: &mut Rng| {
        plain
            .iter()
            .filter(|_| rng.u8(..3) == 0)
            .take(2)
            .map(|it| (*it).to_owned())
            .collect::<Vec<_>>()
    };
    sketch.unique.extend(Some(some(rng)).filter(|it| !it.is_empty()));
    sketch.indexes.extend(Some(("by_some".to_owned(), some(rng))).filter(|it| !it.1.is_empty()));
    for name in CHILDREN {
        sketch.children.extend(rng.bool().then(|| (name.to_owned(), columns(&fields(rng)))));
    }
    (sketch, plain)
}

/// Says yes to each drop, and gives each column that asks for values the ones that it has: none.
fn settled(schema: &Schema, mut decisions: Decisions) -> Decisions {
    for question in schema.next_migration(&decisions).err().into_iter().flat_map(|it| it.questions)
    {
        let after = |flag: &str, end: &str| Some(question.split_once(flag)?.1.split_once(end)?.0);
        decisions = match (after("--drop ", " to delete"), after("--fill ", "=SQL")) {
            (Some(place), _) => decisions.drop(place),
            (_, Some(place)) => decisions.fill(place, "NULL"),
            _ => panic!("{question}"),
        };
    }
    decisions
}

async fn migrating_from_one_random_mapping_to_the_next_is_as_starting_afresh(scratch: Scratch) {
    let (mut history, mut last) = (History::default(), None::<(Sketch, Vec<&str>)>);
    let blank = Scratch::sqlite().unwrap();
    let blank = Database::open(blank.location(), Schema::new("blank")).await.unwrap();
    for seed in 0..STEPS {
        let mut rng = Rng::with_seed(seed);
        let (next, plain) = sketch(&mut rng);
        let mut decisions = Decisions::new();
        if let Some((last, had)) = last.filter(|(last, _)| last.table == next.table || rng.bool()) {
            let column = |name: &str| format!("{}.{name}", next.table);
            let gone = had.iter().find(|it| !plain.contains(it));
            let taken = last.map(Schema::new("depot")).ddl_of(&last.table, Engine::Sqlite).unwrap();
            let is_free =
                |it: &&&str| !taken.contains(&format!("\n    \"{}\" ", it.replace('"', "\"\"")));
            if last.table != next.table {
                decisions = decisions.rename(&last.table, &next.table);
            }
            if last.key.0 != next.key.0 {
                decisions = decisions.rename(&column(&last.key.0), &next.key.0);
            }
            if let Some((old, new)) = gone.zip(plain.iter().find(is_free)) {
                decisions = decisions.rename(&column(old), new);
            }
        }
        let decisions = settled(&history.schema(|it| next.map(it)), decisions);
        let drafts =
            history.reach(&next, &if rng.bool() { decisions.concurrently() } else { decisions });
        let story = || drafts.iter().flat_map(|it| [&*it.sqlite, &it.postgres]).collect::<String>();
        if seed > 0 {
            let preview =
                Preview::open(scratch.location(), history.schema(|it| next.map(it))).await;
            assert!(preview.unwrap().unmigrated().is_none(), "seed {seed}: check\n{}", story());
        }
        let database = history
            .open(&scratch, &next)
            .await
            .unwrap_or_else(|why| panic!("seed {seed}: {why}\n{}", story()));

        let engine = database.engine();
        let migrated = described(&mut database.begin().await.unwrap(), engine).await;
        let mut apart = engine.pick(&blank, &database).begin().await.unwrap();
        let enter = engine.pick("", "CREATE SCHEMA afresh; SET LOCAL search_path = afresh;");
        apart
            .script(&format!("{enter}{}", next.map(Schema::new("depot")).ddl(engine)))
            .await
            .unwrap();
        let afresh = described(&mut apart, engine).await;
        drop(apart);
        let differences: Vec<_> = migrated.symmetric_difference(&afresh).collect();
        assert!(differences.is_empty(), "seed {seed}: {differences:#?}\n{}", story());
        assert_eq!(database.outdated_rules().await, Ok(Vec::new()), "seed {seed}");
        last = Some((next, plain));
    }
}

/// All that the database says of its schema, but for the order of columns and the names that it chose.
async fn described(transaction: &mut Transaction, engine: Engine) -> BTreeSet<String> {
    let sqlite = r#"
        WITH own AS (SELECT name AS t, sql FROM sqlite_schema WHERE type = 'table')
        SELECT t, json_array(name, type, "notnull", dflt_value, pk) FROM own, pragma_table_info(t)
        UNION ALL SELECT t, json_array("table", "from", seq, on_delete) FROM own, pragma_foreign_key_list(t)
        UNION ALL SELECT name, json_array(wr, strict) FROM pragma_table_list WHERE name NOT LIKE 'sqlite%'
        UNION ALL SELECT t, origin || (SELECT json_group_array(name) FROM pragma_index_info(list.name))
                  FROM own, pragma_index_list(t) AS list
        UNION ALL SELECT tbl_name, sql FROM sqlite_schema WHERE sql NOT NULL"#;
    let postgres = "
        WITH own AS (SELECT * FROM pg_class WHERE relnamespace = current_schema()::regnamespace AND relkind = 'r')
        SELECT relname::text, concat_ws(' ', attname, format_type(atttypid, atttypmod), attnotnull, attcollation, atthasdef, reloptions)
        FROM own JOIN pg_attribute ON attrelid = own.oid WHERE attnum > 0 AND NOT attisdropped
        UNION ALL SELECT relname, concat(substring(conname FROM '.*_(?:unique|fits_status)$'), pg_get_constraintdef(it.oid))
        FROM own JOIN pg_constraint AS it ON conrelid = own.oid WHERE contype <> 'n'
        UNION ALL SELECT relname, pg_get_indexdef(indexrelid, 0, true) || indisvalid
        FROM own JOIN pg_index ON indrelid = own.oid WHERE NOT indisunique
        UNION ALL SELECT relname, pg_get_triggerdef(it.oid, true)
        FROM own JOIN pg_trigger AS it ON tgrelid = own.oid WHERE NOT tgisinternal
        UNION ALL SELECT proname, prosrc FROM pg_proc WHERE pronamespace = current_schema()::regnamespace";
    let mut facts = BTreeSet::new();
    for row in transaction.query(engine.pick(sqlite, postgres), &[]).await.unwrap() {
        let (table, fact): (String, String) = (row.get(0).unwrap(), row.get(1).unwrap());
        let parts = if fact.starts_with("CREATE TABLE") { clauses(&fact) } else { vec![&*fact] };
        let parts = parts.into_iter().filter(|_| !table.starts_with("ladework"));
        facts.extend(parts.map(|it| format!("{table}: {}", it.trim_end_matches(" NOT VALID"))));
    }
    facts
}

/// The checks and the constraints' names, which SQLite has only as text.
fn clauses(table: &str) -> Vec<&str> {
    let checks = table.split("CHECK ").skip(1).map(|rest| {
        let mut depth = 0;
        let end = rest.find(|sign| {
            depth += i32::from(sign == '(') - i32::from(sign == ')');
            depth == 0
        });
        &rest[..=end.unwrap()]
    });
    let names = table.split("CONSTRAINT ").skip(1).filter_map(|rest| rest.split(" (").next());
    checks.chain(names).collect()
}
