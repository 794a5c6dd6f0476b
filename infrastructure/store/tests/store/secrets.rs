//! A secret is unreadable wherever it rests, and opens only in its own place.

use std::time::Duration;

use chrono::Utc;
use ladework_bus::Options;
use ladework_store::Database;
use ladework_store::testing::{Scratch, check_round_trip, load, save};

use crate::library::{ChoosePin, bus, id, in_full, loan, member, pin};
use crate::tables::{NEW_KEY, open, open_with, rows, run};

ladework_store::on_both_engines! {
    a_secret_is_sealed_in_columns_commands_replies_and_events,
    ciphertext_opens_only_in_its_own_row_and_column,
    a_missing_or_wrong_key_is_a_clear_error,
    no_key_is_needed_until_a_secret_is_stored,
}

pub(crate) const PIN: &str = "open sesame";

/// Every place that [`leave_secrets_everywhere`] fills, and how many values it puts there.
pub(crate) const PLACES: [(&str, &str, usize); 11] = [
    ("members", "pin", 1),
    ("loans", "locker", 2),
    ("ladework_scheduled", "payload", 1),
    ("ladework_scheduled", "fingerprint", 1),
    ("ladework_queue", "payload", 1),
    ("ladework_queue", "fingerprint", 1),
    ("ladework_finished", "payload", 1),
    ("ladework_finished", "fingerprint", 1),
    ("ladework_finished", "result", 1),
    ("ladework_keys", "fingerprint", 3),
    ("ladework_events", "payload", 1),
];

pub(crate) fn choose_pin(key: &str) -> ChoosePin {
    ChoosePin::new(id(key), pin(PIN))
}

/// Leaves a member `m1`, and commands that are done, rejected, queued and scheduled.
pub(crate) async fn leave_secrets_everywhere(database: &Database) {
    let locked = loan("b1").with_locker(pin(PIN)).unwrap();
    save(database, &member("m1", |it| it.loans = vec![locked.clone(), locked])).await.unwrap();

    let (bus, key) = (bus(database), |key| Options::new().key(key));
    bus.send_with(choose_pin("m1"), key("done")).await.unwrap();
    bus.send_with(choose_pin("nobody"), key("rejected")).await.unwrap_err();
    bus.enqueue_with(choose_pin("m1"), key("queued")).await.unwrap();
    let tomorrow = Utc::now() + Duration::from_hours(24);
    bus.enqueue_with(choose_pin("m1"), key("scheduled").run_at(tomorrow)).await.unwrap();
}

/// How many values in a column are under the key `id`.
pub(crate) async fn sealed_with(database: &Database, id: &str, table: &str, column: &str) -> usize {
    let values = rows(database, &format!("SELECT {column} FROM {table}")).await;
    let (whole, inside) = (format!("{id}:"), format!(r#""$sealed":"{id}:"#));
    values.iter().filter(|value| value.starts_with(&whole) || value.contains(&inside)).count()
}

async fn a_secret_is_sealed_in_columns_commands_replies_and_events(scratch: Scratch) {
    let database = open(&scratch).await;
    leave_secrets_everywhere(&database).await;

    for (table, column, count) in PLACES {
        assert_eq!(sealed_with(&database, "old", table, column).await, count, "{table}.{column}");
        let everything = rows(&database, &format!("SELECT * FROM {table}")).await.concat();
        assert!(!everything.contains(PIN), "{everything}");
    }
    assert_eq!(load(&database, &id("m1")).await.unwrap().unwrap().pin(), Some(&pin(PIN)));
}

async fn ciphertext_opens_only_in_its_own_row_and_column(scratch: Scratch) {
    let database = open(&scratch).await;
    leave_secrets_everywhere(&database).await;
    save(&database, &member("m2", |_| {})).await.unwrap();

    let first_locker = "(SELECT locker FROM loans WHERE position = 0)";
    let cases = [
        (
            "members SET pin = (SELECT max(pin) FROM members) WHERE id = 'm2'".to_owned(),
            "m2",
            "pin",
        ),
        (format!("loans SET locker = {first_locker} WHERE position = 1"), "m1", "locker"),
        (format!("members SET pin = {first_locker} WHERE id = 'm1'"), "m1", "pin"),
    ];
    for (copy, key, column) in cases {
        run(&database, &format!("UPDATE {copy}")).await;
        let error = load(&database, &id(key)).await.unwrap_err().to_string();
        let expected = format!("key {key}, column {column}: key old does not open the value");
        assert!(error.contains(&expected), "{error}");
    }
}

async fn a_missing_or_wrong_key_is_a_clear_error(scratch: Scratch) {
    save(&open(&scratch).await, &member("m1", |it| it.pin = Some(pin(PIN)))).await.unwrap();

    let missing = "the value is encrypted with key old, which is missing; add it to LADEWORK_KEYS";
    let wrong = "key old does not open the value: the key is wrong";
    let impostor = NEW_KEY.replace("new:", "old:");
    for (keys, reason) in [("", missing), (NEW_KEY, missing), (&impostor, wrong)] {
        let error =
            load(&open_with(&scratch, keys).await, &id("m1")).await.unwrap_err().to_string();
        assert!(
            error.starts_with(&format!("table members, key m1, column pin: {reason}")),
            "{error}"
        );
    }
}

async fn no_key_is_needed_until_a_secret_is_stored(scratch: Scratch) {
    let database = open_with(&scratch, "").await;
    check_round_trip(&database, &member("m1", in_full)).await;

    let saved = save(&database, &member("m1", |it| it.pin = Some(pin(PIN)))).await;
    let enqueued = bus(&database).enqueue(choose_pin("m1")).await.map(drop);
    for error in [saved, enqueued].map(|outcome| outcome.unwrap_err().to_string()) {
        assert!(error.contains("without an encryption key") && !error.contains(PIN), "{error}");
    }
}
