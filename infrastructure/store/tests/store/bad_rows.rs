//! A row that breaks a rule is an error with its table, key and column.

use ladework_bus::ports::Repository;
use ladework_store::testing::{Scratch, load, save};

use crate::library::{id, in_full, member};
use crate::tables::{open_unchecked, run};

ladework_store::on_both_engines! {
    a_bad_cell_is_named_by_table_key_and_column,
    a_bad_child_row_is_named_with_its_position,
    a_bad_row_leaves_the_others_of_its_batch_readable,
}

async fn a_bad_cell_is_named_by_table_key_and_column(scratch: Scratch) {
    let database = open_unchecked(&scratch).await;
    let mut cases = vec![
        ("name = NULL", "name", "must not be NULL"),
        ("nickname = ''", "nickname", "must not be empty"),
        ("standing = 'banned'", "standing", "applied"),
        ("dues = -1", "dues", "at least 0"),
        ("deposit_fee_currency = 'gbp'", "deposit_fee_currency", "eur"),
        ("deposit_fee_currency = NULL", "deposit_fee_currency", "must not be NULL"),
        ("deposit_fee_cents = NULL", "deposit_fee_cents", "must not be NULL"),
        ("contact_room = 256", "contact_room", "255"),
        ("contact_present = NULL", "contact_present", "while contact_room is set"),
        (r#"reminders = '{"days_ahead": 31}'"#, "reminders", "at most 30"),
        ("reminders = '[]'", "reminders", "object"),
        ("reminders = 'null'", "reminders", ""),
        ("interests = NULL", "interests", "must not be NULL"),
        (r#"interests = '["maps", ""]'"#, "interests", "/1"),
        ("card_kind = 'gold'", "card_kind", "plastic"),
        ("card_kind = 'plastic'", "card", "code"),
        ("card = NULL", "card", "must not be NULL"),
        ("pin = '1234'", "pin", "not in the sealed form"),
        ("terminal = 'desk'", "terminal", "invalid IP address"),
        ("version = -1", "version", "must be a count"),
    ];
    // PostgreSQL's types keep these out.
    cases.extend(database.engine().pick(
        vec![
            (r#"reminders = '{"by_mail": tru'"#, "reminders", "malformed JSON"),
            ("interests = ''", "interests", "malformed JSON"),
            ("card = '{'", "card", "malformed JSON"),
            ("dues = 'many'", "dues", "Integer"),
            ("verified_at = 9223372036854775807", "verified_at", ""),
            ("name = CAST(x'ff' AS TEXT)", "name", "Text"),
        ],
        vec![("verified_at = 'infinity'", "verified_at", "")],
    ));
    for (number, (damage, column, reason)) in cases.into_iter().enumerate() {
        let key = format!("m{number}");
        save(&database, &member(&key, in_full)).await.unwrap();
        run(&database, &format!("UPDATE members SET {damage} WHERE id = '{key}'")).await;

        let error = load(&database, &id(&key)).await.expect_err(damage).to_string();
        let place = format!("table members, key {key}, column {column}: ");
        assert!(error.starts_with(&place) && error.contains(reason), "{damage}: {error}");
    }
}

async fn a_bad_child_row_is_named_with_its_position(scratch: Scratch) {
    let database = open_unchecked(&scratch).await;
    let cases = [
        (
            "UPDATE loans SET days = 0 WHERE position = 1 AND",
            "days: /days: must be at least 1 (in the row at position 1)",
        ),
        ("DELETE FROM loans WHERE position = 1 AND", "position: must count from 0 without a gap"),
        (
            "INSERT INTO loans SELECT member_id, position + 3, book, days, locker FROM loans WHERE",
            "book, days, locker: /loans: must be at most five",
        ),
    ];
    for (key, (damage, expected)) in ["a", "b", "c"].into_iter().zip(cases) {
        save(&database, &member(key, in_full)).await.unwrap();
        run(&database, &format!("{damage} member_id = '{key}'")).await;
        let error = load(&database, &id(key)).await.unwrap_err().to_string();
        assert_eq!(error, format!("table loans, key {key}, column {expected}"));
    }
}

async fn a_bad_row_leaves_the_others_of_its_batch_readable(scratch: Scratch) {
    let database = open_unchecked(&scratch).await;
    for key in ["a", "b", "c"] {
        save(&database, &member(key, in_full)).await.unwrap();
    }
    run(&database, "UPDATE members SET dues = -1 WHERE id = 'b'").await;

    let loaded = database.load("member", &["a", "b", "missing", "c"]).await.unwrap();
    assert!(matches!(loaded[..], [Ok(Some(_)), Err(_), Ok(None), Ok(Some(_))]), "{loaded:?}");
}
