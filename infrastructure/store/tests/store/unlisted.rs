//! Fields that a mapping does not list, entities as child rows, and columns that could mislead.

use std::collections::{HashMap, HashSet};
use std::net::IpAddr;
use std::time::Duration;

use chrono::NaiveDateTime;
use ladework_bus::Failure;
use ladework_model::Aggregate;
use ladework_model::prelude::*;
use ladework_store::testing::{Scratch, check_round_trip, drift, load, save};
use ladework_store::{Database, Engine, Schema, Table, table};
use rust_decimal::Decimal;

ladework_store::on_both_engines! {
    unlisted_fields_and_entities_round_trip,
    an_entity_s_rules_run_when_its_row_is_loaded,
    a_unique_decimal_is_unique_by_value_and_keeps_its_zeros,
    a_renamed_field_in_json_is_not_taken_for_a_missing_one,
}

/// A database with the printed DDL, after `edit`.
pub(crate) async fn printed<A: Aggregate>(
    scratch: &Scratch,
    table: Table<A>,
    edit: fn(String) -> String,
) -> Database {
    let [sqlite, postgres] =
        [Engine::Sqlite, Engine::Postgres].map(|it| edit(table.ddl(it)).leak());
    let schema = Schema::new("works").migration("first", sqlite, postgres).table(table);
    Database::open(scratch.location(), schema).await.unwrap()
}

#[value(chars = 1..=9)]
pub(crate) struct Serial(String);

#[value(default)]
struct Glaze {
    #[input(alias = "color", default = "clear")]
    colour: String,
}

#[entity]
struct Shelf {
    #[rule(pattern = "^[a-z]+$")]
    r#use: String,
    pots: Option<u8>,
}

#[aggregate(key = Serial)]
struct Oven {
    id: Id<Oven>,
    r#type: String,
    volume: Decimal,
    soak: Duration,
    lit_at: Option<NaiveDateTime>,
    sensors: HashMap<String, f64>,
    users: HashSet<Serial>,
    glaze: Glaze,
    shelves: Vec<Shelf>,
    host: Option<IpAddr>,
    events: Events,
}

fn ovens() -> Table<Oven> {
    table! {
        Oven in "ovens" {
            id: key,
            r#type: column,
            volume: column.unique(),
            glaze: json.or_default(),
            shelves: children("oven_shelves"),
            host: text.optional(),
            ..
        }
    }
}

fn oven(id: &str, volume: &str) -> Oven {
    Oven {
        id: id.parse().unwrap(),
        r#type: "gas".into(),
        volume: volume.parse().unwrap(),
        soak: Duration::from_millis(1500),
        lit_at: "2029-02-01T18:00:00.25".parse().ok(),
        sensors: HashMap::from([("top".into(), 980.5), ("floor".into(), 940.0)]),
        users: HashSet::from(["ann", "bo"].map(|name| name.parse().unwrap())),
        glaze: Glaze::default(),
        shelves: vec![Shelf { r#use: "cups".into(), pots: Some(4) }],
        host: "10.0.0.7".parse().ok(),
        events: Events::default(),
    }
}

async fn unlisted_fields_and_entities_round_trip(scratch: Scratch) {
    let (database, mut oven) = (printed(&scratch, ovens(), |ddl| ddl).await, oven("a", "1"));
    assert_eq!(drift(&database).await, Ok(vec![]));
    check_round_trip(&database, &oven).await;
    oven.shelves[0].pots = None;
    oven.shelves.push(Shelf { r#use: "jugs".into(), pots: Some(2) });
    check_round_trip(&database, &oven).await;
    let sql = r#"SELECT "type", soak, "use" FROM ovens, oven_shelves WHERE pots = 2"#;
    let cells = database.query(sql, &[]).await.unwrap().remove(0).into_cells();
    assert_eq!(cells, ["gas".into(), 1_500_000.into(), "jugs".into()]);
}

async fn an_entity_s_rules_run_when_its_row_is_loaded(scratch: Scratch) {
    let (database, oven) = (printed(&scratch, ovens(), |ddl| ddl).await, oven("a", "1"));
    save(&database, &oven).await.unwrap();
    database.execute(r#"UPDATE oven_shelves SET "use" = '?'"#, &[]).await.unwrap();
    let error = load(&database, &oven.id).await.unwrap_err().to_string();
    assert!(error.starts_with("table oven_shelves, key a, column use: "), "{error}");
}

async fn a_unique_decimal_is_unique_by_value_and_keeps_its_zeros(scratch: Scratch) {
    let database = printed(&scratch, ovens(), |ddl| ddl).await;
    for (id, volume) in [("a", "2.50"), ("b", "25"), ("c", "250")] {
        save(&database, &oven(id, volume)).await.unwrap();
    }
    for volume in ["2.5", "2.50", "250.0"] {
        let Err(Failure::Rejected(why)) = save(&database, &oven("d", volume)).await else {
            panic!()
        };
        assert!(why.to_string().ends_with("same volume"), "{why}");
    }
    let first = load::<Oven>(&database, &"a".parse().unwrap()).await.unwrap().unwrap();
    assert_eq!(first.volume.to_string(), "2.50");
}

async fn a_renamed_field_in_json_is_not_taken_for_a_missing_one(scratch: Scratch) {
    let (database, oven) = (printed(&scratch, ovens(), |ddl| ddl).await, oven("a", "1"));
    save(&database, &oven).await.unwrap();
    database.execute(r#"UPDATE ovens SET glaze = '{"color": "ash"}'"#, &[]).await.unwrap();
    assert_eq!(load(&database, &oven.id).await.unwrap().unwrap().glaze.colour(), "ash");
}

#[test]
#[should_panic(expected = "oven.host is a core::option::Option<core::net::ip_addr::IpAddr>")]
fn a_field_with_no_stored_form_has_to_be_listed() {
    let _ = table! { Oven in "ovens" { id: key, shelves: children, .. } };
}
