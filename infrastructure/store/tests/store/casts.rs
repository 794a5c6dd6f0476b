//! What each cast puts in its columns.

use chrono::DateTime;
use ladework_model::Writing;
use ladework_store::Database;
use ladework_store::testing::{Scratch, check_round_trip, load, save};
use serde_json::{Value, json};

use crate::library::{Card, ChoosePin, Contact, Currency, Fee, Reminders};
use crate::library::{bus, id, in_full, member, pin};
use crate::tables::{open, rows, run};

ladework_store::on_both_engines! {
    a_fixed_part_has_no_column_and_no_other_value,
    sql_can_filter_on_a_status_and_a_time,
    a_nested_value_has_a_prefixed_column_for_each_part,
    none_clears_every_column_of_an_embedded_value,
    none_and_a_value_with_only_empty_parts_both_round_trip,
    json_takes_its_default_for_null_and_for_fields_added_later,
    json_keeps_a_fields_own_name_whatever_the_api_calls_it,
    a_queued_command_keeps_a_fields_own_name_whatever_the_api_calls_it,
    a_collection_keeps_its_order_in_one_column_and_in_child_rows,
    a_second_column_selects_the_shape_of_json,
    a_write_only_column_follows_its_source_and_is_never_read,
    a_derived_field_follows_its_column,
    a_type_from_another_crate_is_kept_as_its_text,
}

async fn with_full_member(scratch: &Scratch) -> Database {
    let database = open(scratch).await;
    check_round_trip(&database, &member("m1", in_full)).await;
    database
}

async fn json_in(database: &Database, column: &str) -> Value {
    rows(database, &format!("SELECT {column} FROM members")).await[0].parse().unwrap()
}

async fn a_fixed_part_has_no_column_and_no_other_value(scratch: Scratch) {
    let database = with_full_member(&scratch).await;
    assert_eq!(rows(&database, "SELECT dues FROM members").await, ["1200"]);

    let in_dollars = member("m2", |it| it.dues = Fee::new(1200, Currency::Usd).unwrap());
    assert_eq!(
        save(&database, &in_dollars).await.unwrap_err().to_string(),
        r#"table members, key m2, column dues: a part that is fixed to "eur" cannot be "usd""#
    );
}

async fn sql_can_filter_on_a_status_and_a_time(scratch: Scratch) {
    let database = open(&scratch).await;
    let at = |seconds| DateTime::from_timestamp(seconds, 0);
    for (key, seconds) in [("early", -5), ("between", 9), ("late", 100)] {
        save(&database, &member(key, |it| it.verified_at = at(seconds))).await.unwrap();
    }
    let sql = "SELECT id FROM members WHERE standing = $1 AND verified_at BETWEEN $2 AND $3";
    let found = database.query(sql, &["applied".into(), at(0).into(), at(10).into()]).await;
    let found: Vec<String> = found.unwrap().iter().map(|row| row.get(0).unwrap()).collect();
    assert_eq!(found, ["between"]);
}

const DEPOSIT: &str = "SELECT deposit_fee_cents, deposit_fee_currency, deposit_reason FROM members";

async fn a_nested_value_has_a_prefixed_column_for_each_part(scratch: Scratch) {
    assert_eq!(rows(&with_full_member(&scratch).await, DEPOSIT).await, ["5000|usd|rare books"]);
}

async fn none_clears_every_column_of_an_embedded_value(scratch: Scratch) {
    let database = with_full_member(&scratch).await;
    check_round_trip(&database, &member("m1", |_| {})).await;
    assert_eq!(rows(&database, DEPOSIT).await, ["NULL|NULL|NULL"]);
}

async fn none_and_a_value_with_only_empty_parts_both_round_trip(scratch: Scratch) {
    let database = open(&scratch).await;
    let sql = "SELECT contact_phone, contact_room, contact_present FROM members";
    for (contact, stored) in
        [(Contact::new(None, None).ok(), "NULL|NULL|1"), (None, "NULL|NULL|NULL")]
    {
        check_round_trip(&database, &member("m1", |it| it.contact = contact)).await;
        assert_eq!(rows(&database, sql).await, [stored]);
    }
}

async fn json_takes_its_default_for_null_and_for_fields_added_later(scratch: Scratch) {
    let database = with_full_member(&scratch).await;
    for (stored, by_mail) in [("NULL", false), (r#"'{"by_mail": true}'"#, true)] {
        run(&database, &format!("UPDATE members SET reminders = {stored}")).await;
        let loaded = load(&database, &id("m1")).await.unwrap().unwrap();
        assert_eq!(loaded.reminders(), &Reminders::new(by_mail, 7).unwrap());
    }
}

async fn json_keeps_a_fields_own_name_whatever_the_api_calls_it(scratch: Scratch) {
    let shown = Writing::api().tree(member("m1", in_full).reminders()).unwrap();
    assert_eq!(shown, json!({"byMail": true, "daysAhead": 3}));
    let stored = json_in(&with_full_member(&scratch).await, "reminders").await;
    assert_eq!(stored, json!({"by_mail": true, "days_ahead": 3}));
}

async fn a_queued_command_keeps_a_fields_own_name_whatever_the_api_calls_it(scratch: Scratch) {
    let (database, command) = (open(&scratch).await, ChoosePin::new(id("m1"), pin("1234")));
    assert_eq!(Writing::api().tree(&command).unwrap()["memberId"], "m1");
    bus(&database).enqueue(command).await.unwrap();
    let payload = rows(&database, "SELECT payload FROM ladework_queue").await.concat();
    assert_eq!(payload.parse::<Value>().unwrap()["member_id"], "m1");
}

async fn a_collection_keeps_its_order_in_one_column_and_in_child_rows(scratch: Scratch) {
    let database = with_full_member(&scratch).await;
    assert_eq!(json_in(&database, "interests").await, json!(["maps", "birds"]));
    let loans = rows(&database, "SELECT member_id, position, book FROM loans ORDER BY book").await;
    assert_eq!(loans, ["m1|1|b1", "m1|0|b2", "m1|2|b3"]);
    let branches = "SELECT branch_id FROM member_branches ORDER BY position";
    assert_eq!(rows(&database, branches).await, ["west", "east"]);
}

async fn a_second_column_selects_the_shape_of_json(scratch: Scratch) {
    let database = with_full_member(&scratch).await;
    assert_eq!(rows(&database, "SELECT card_kind FROM members").await, ["guest"]);
    assert_eq!(json_in(&database, "card").await, json!({"days": 30}));

    check_round_trip(&database, &member("m1", |it| it.card = Some(Card::Staff))).await;
    assert_eq!(rows(&database, "SELECT card_kind, card FROM members").await, ["staff|{}"]);
}

async fn a_write_only_column_follows_its_source_and_is_never_read(scratch: Scratch) {
    let database = with_full_member(&scratch).await;
    let renamed = member("m1", |it| it.name = "Straße".into());
    save(&database, &renamed).await.unwrap();
    assert_eq!(rows(&database, "SELECT search_name FROM members").await, ["STRASSE"]);

    run(&database, "UPDATE members SET search_name = 'anything'").await;
    assert_eq!(load(&database, &id("m1")).await, Ok(Some(renamed)));
}

async fn a_derived_field_follows_its_column(scratch: Scratch) {
    let database = with_full_member(&scratch).await;
    assert!(load(&database, &id("m1")).await.unwrap().unwrap().is_verified());
    run(&database, "UPDATE members SET verified_at = NULL").await;
    assert!(!load(&database, &id("m1")).await.unwrap().unwrap().is_verified());
}

async fn a_type_from_another_crate_is_kept_as_its_text(scratch: Scratch) {
    let database = with_full_member(&scratch).await;
    assert_eq!(rows(&database, "SELECT terminal FROM members").await, ["10.0.0.7"]);
}
