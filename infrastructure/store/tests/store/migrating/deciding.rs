//! What `migration new` asks, and what each answer does to the rows.

use ladework_model::prelude::*;
use ladework_store::cast::{Cast, Column, embedded, state};
use ladework_store::migration::Decisions;
use ladework_store::testing::{Scratch, check_migrations};
use ladework_store::{CellType, Engine};

use super::{History, Sketch, parcels, text, texts};
use crate::library::Fee;

ladework_store::on_both_engines! {
    a_rename_keeps_the_rows_and_their_children,
    a_default_of_each_type_reaches_the_stored_rows_as_plain_text,
    a_fill_works_out_new_values_and_renames_a_state,
    a_stricter_check_holds_for_writes_and_leaves_stored_rows,
    tenants_can_be_turned_on_with_rows_in_place,
    keys_can_change_their_type_and_come_back,
}

status! {
    enum Before {
        start Packed;
        post: Packed => Posted,
    }
}

status! {
    enum After {
        start Packed;
        post: Packed => Sent,
    }
}

status! {
    enum Weighed {
        start Packed;
        post: Packed => Posted { grams: u32 },
        lose: Posted => Lost { refund: Fee },
    }
}

fn history_of(sketch: &Sketch) -> History {
    let mut history = History::default();
    history.reach(sketch, &Decisions::new());
    history
}

#[test]
fn a_rename_is_never_guessed_and_all_questions_come_at_once() {
    let history = history_of(&parcels([text("note").nullable()]).with_items([text("sku")]));
    let questions = history.questions(&parcels([text("remark")]), &Decisions::new());
    let [column, required, table] = &questions[..] else { panic!("{questions:?}") };
    assert!(column.contains("--rename parcels.note=NEW") && column.contains("--drop parcels.note"));
    assert!(required.contains("--default parcels.remark=VALUE"), "{required}");
    assert!(table.contains("--drop items"), "{table}");
}

#[test]
fn a_decision_that_does_not_fit_is_refused() {
    let history = history_of(&parcels([text("pin").encrypted()]));
    let count = Column::new("count", CellType::Integer);
    let (same, counted) = (parcels([text("pin").encrypted()]), parcels([text("pin"), count]));
    for (sketch, decisions, words) in [
        (&same, Decisions::new().drop("parcels.label"), "--drop parcels.label answers nothing"),
        (&same, Decisions::new().rename("parcels.lable", "pin"), "no table or column of that name"),
        (&same, Decisions::new().rename("parcels.label", "pin"), "parcels.pin exists"),
        (&counted, Decisions::new().default_value("parcels.count", "1; --"), "a whole number"),
        (
            &parcels([text("key").encrypted()]),
            Decisions::new().rename("parcels.pin", "key"),
            "would not open",
        ),
        (
            &parcels([text("pin"), text("puk").encrypted()]),
            Decisions::new(),
            "make the field optional",
        ),
    ] {
        let questions = history.questions(sketch, &decisions);
        assert!(questions[0].contains(words), "{questions:?}");
    }
}

#[test]
fn only_a_datum_of_a_state_that_rows_can_be_in_needs_a_default() {
    let history = history_of(&Sketch::of(state::<Before>("stage").columns()));
    let weighed = Sketch::of(state::<Weighed>("stage").columns());
    let questions = history.questions(&weighed, &Decisions::new());
    assert!(
        matches!(&questions[..], [one] if one.starts_with("parcels.grams is new and required"))
    );

    let drafts =
        history.clone().reach(&weighed, &Decisions::new().default_value("parcels.grams", "1"));
    assert!(drafts[0].postgres.contains(r#""grams" = CASE WHEN "stage" = 'posted' THEN 1 END"#));
}

#[test]
#[should_panic(expected = "changes the trigger parcels_stage_guard")]
fn the_test_helper_fails_when_a_migration_is_missing() {
    let history = history_of(&Sketch::of(state::<Before>("stage").columns()));
    check_migrations(&history.schema(|it| Sketch::of(state::<After>("stage").columns()).map(it)));
}

async fn a_rename_keeps_the_rows_and_their_children(scratch: Scratch) {
    let mut sketch = parcels([]).with_items([text("sku")]);
    sketch.unique.push(vec!["label".to_owned()]);
    let (mut history, database) = History::begin(&scratch, &sketch).await;
    database.execute("INSERT INTO items VALUES ('1', 0, 'leaf')", &[]).await.unwrap();

    let mut next = Sketch::of([text("title")]).with_items([text("sku")]);
    (next.table, next.unique) = ("boxes".to_owned(), vec![vec!["title".to_owned()]]);
    history.reach(
        &next,
        &Decisions::new().rename("parcels.label", "title").rename("parcels", "boxes"),
    );
    let database = history.open(&scratch, &next).await.unwrap();
    let joined = "SELECT title || sku FROM boxes JOIN items ON owner = id";
    assert_eq!(texts(&database, joined).await, ["tealeaf"]);
    database.execute("DELETE FROM boxes", &[]).await.unwrap();
    assert!(texts(&database, "SELECT sku FROM items").await.is_empty());
}

async fn a_default_of_each_type_reaches_the_stored_rows_as_plain_text(scratch: Scratch) {
    let (mut history, _) = History::begin(&scratch, &parcels([])).await;
    let time = chrono::DateTime::parse_from_rfc3339("2025-01-31T09:00:00+01:00").unwrap().to_utc();
    let id = uuid::Uuid::from_u128(7);
    let values = [
        ("a", CellType::Text, "it's; -- \n fine"),
        ("b", CellType::Integer, "-4"),
        ("c", CellType::Bool, "true"),
        ("d", CellType::Decimal, "2.50"),
        ("e", CellType::Timestamp, "2025-01-31T09:00:00+01:00"),
        ("f", CellType::Date, "2025-01-31"),
        ("g", CellType::Json, "[]"),
        ("h", CellType::Uuid, &id.to_string()),
        ("i", CellType::Real, "0.5"),
    ];
    let fee = embedded::<Option<Fee>>("fee_").columns();
    let next = parcels(values.iter().map(|it| Column::new(it.0, it.1)).chain(fee));
    let decide = |all: Decisions, it: &(&str, _, &str)| {
        all.default_value(&format!("parcels.{}", it.0), it.2)
    };
    let drafts = history.reach(&next, &values.iter().fold(Decisions::new(), decide));
    assert!(drafts[0].only_adds() && !drafts[0].sqlite.contains("DROP TABLE"));

    let database = history.open(&scratch, &next).await.unwrap();
    let row = database
        .query("SELECT a, b, c, d, e, f, g, h, i FROM parcels", &[])
        .await
        .unwrap()
        .remove(0);
    for index in [0, 3, 5, 6] {
        assert_eq!(row.get::<String>(index).unwrap(), values[index].2);
    }
    assert_eq!((row.get(1), row.get(2), row.get(4)), (Ok(-4_i64), Ok(true), Ok(time)));
    assert_eq!((row.get(7), row.get(8)), (Ok(id), Ok(0.5)));
}

async fn a_fill_works_out_new_values_and_renames_a_state(scratch: Scratch) {
    let (mut history, _) = History::begin(&scratch, &parcels([text("size").nullable()])).await;
    let staged = parcels([text("size")].into_iter().chain(state::<Before>("stage").columns()));
    let decisions = Decisions::new().default_value("parcels.size", "12");
    history.reach(
        &staged,
        &decisions.fill("parcels.stage", "CASE label WHEN 'tea' THEN 'posted' ELSE 'packed' END"),
    );

    let size = Column::new("size", CellType::Integer);
    let next = parcels([size].into_iter().chain(state::<After>("stage").columns()));
    assert!(
        history.questions(&next, &Decisions::new())[0].contains("parcels.size has another type")
    );
    let decisions = Decisions::new().fill("parcels.size", "CAST(size AS bigint)");
    history.reach(&next, &decisions.fill("parcels.stage", "replace(stage, 'posted', 'sent')"));
    let database = history.open(&scratch, &next).await.unwrap();
    let rows = texts(&database, "SELECT stage || (size + 1) FROM parcels ORDER BY id").await;
    assert_eq!(rows, ["sent13", "packed13"]);
    assert!(database.execute("UPDATE parcels SET stage = 'packed'", &[]).await.is_err());
}

async fn a_stricter_check_holds_for_writes_and_leaves_stored_rows(scratch: Scratch) {
    let (mut history, _) =
        History::begin(&scratch, &Sketch::of([text("label").check("length({}) <= 9")])).await;
    let mut next = Sketch::of([text("label").check("length({}) <= 3")]);
    let stale = history.open(&scratch, &next).await.unwrap();
    assert_eq!(stale.outdated_rules().await.unwrap(), ["the check on parcels (label)"]);

    assert!(!history.reach(&next, &Decisions::new())[0].only_adds());
    next.columns.push(text("note").nullable().check("{} <> ''"));
    history.reach(&next, &Decisions::new());
    let database = history.open(&scratch, &next).await.unwrap();
    assert_eq!(texts(&database, "SELECT label FROM parcels ORDER BY id").await, ["tea", "coffee"]);
    assert!(
        database.execute("UPDATE parcels SET label = 'cocoa' WHERE id = '1'", &[]).await.is_err()
    );
    if database.engine() == Engine::Sqlite {
        let (schema, copy) =
            (history.schema(|it| next.map(it)), format!("{}.copy", scratch.location()));
        ladework_store::Database::back_up(scratch.location(), schema, copy.as_ref()).await.unwrap();
    }
}

async fn tenants_can_be_turned_on_with_rows_in_place(scratch: Scratch) {
    let mut sketch = parcels([]).with_items([text("sku")]).with_index("by_label", "label");
    sketch.unique.push(vec!["label".to_owned()]);
    let (mut history, database) = History::begin(&scratch, &sketch).await;
    database.execute("INSERT INTO items VALUES ('1', 0, 'leaf')", &[]).await.unwrap();

    sketch.has_tenants = true;
    assert!(!history.reach(&sketch, &Decisions::new())[0].only_adds());
    let database = history.open(&scratch, &sketch).await.unwrap();
    let twin = "INSERT INTO parcels (tenant, id, version, label) VALUES ('acme', '1', 1, 'tea')";
    database.execute(twin, &[]).await.unwrap();
    database.execute("DELETE FROM parcels WHERE tenant = 'acme'", &[]).await.unwrap();
    assert_eq!(texts(&database, "SELECT sku FROM items WHERE tenant = ''").await, ["leaf"]);
}

async fn keys_can_change_their_type_and_come_back(scratch: Scratch) {
    let mut sketch = parcels([]).with_items([text("sku")]);
    let (mut history, _) = History::begin(&scratch, &sketch).await;
    for (kind, key) in
        [(CellType::Integer, "41"), (CellType::Uuid, "0190a3c2-7e4b-7c1d-9f00-0123456789ab")]
    {
        let database = history.open(&scratch, &sketch).await.unwrap();
        database.execute("DELETE FROM parcels", &[]).await.unwrap();
        database.execute("INSERT INTO parcels VALUES ($1, 1, 'tea')", &[key.into()]).await.unwrap();
        database.execute("INSERT INTO items VALUES ($1, 0, 'leaf')", &[key.into()]).await.unwrap();
        for kind in [kind, CellType::Text] {
            sketch.key.1 = kind;
            history.reach(&sketch, &Decisions::new());
        }
        let database = history.open(&scratch, &sketch).await.unwrap();
        assert_eq!(
            texts(&database, "SELECT id FROM parcels JOIN items ON owner = id").await,
            [key]
        );
    }
}
