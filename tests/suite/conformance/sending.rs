//! Messages by name, and queries in SQL.

use ladework_bus::{Bus, Caller, Failure, Options, Payload};
use ladework_tests::{Add, Tallies};

use crate::rig::{Site, add, on_both};

on_both!(a_query_cannot_write_even_with_sql);

fn code(failure: &Failure) -> &str {
    failure.problem().unwrap_or_else(|| panic!("{failure}")).code()
}

async fn a_query_cannot_write_even_with_sql(site: Site) {
    site.bus.send(add("a", 1)).await.unwrap();
    let error = site.database.query("DELETE FROM tallies", &[]).await.unwrap_err();
    assert!(error.to_string().contains("read"), "{error}");
    assert_eq!(site.count("a").await, 1);
}

#[tokio::test]
async fn a_message_is_dispatched_by_name_and_a_wrong_name_gets_advice() {
    let site = Site::sqlite().await;
    let (by_name, caller) = (site.bus.dispatcher(), Caller::default());
    let accept = |name, json| by_name.accept(name, Payload::Json(json), Options::new());
    let sent = by_name.send(accept("Add", r#"{"tally": "a", "step": 4}"#).unwrap()).await.unwrap();
    assert_eq!(sent.reply, "1");
    let answer = by_name.ask("Read", Payload::Json(r#"{"tally": "a"}"#), &caller).await.unwrap();
    assert_eq!(answer, r#"{"count":1,"trail":4}"#);

    for (name, json, expected, words) in [
        ("Addd", "{}", "unknown_message", "did you mean Add?"),
        ("Read", "{}", "unknown_message", "Read is a query, not a command"),
        ("Add", "{", "malformed", "line 1"),
        ("Add", r#"{"tally": "a"}"#, "invalid_input", "/step: is required"),
    ] {
        let failure = accept(name, json).unwrap_err();
        assert_eq!(code(&failure), expected);
        assert!(failure.to_string().contains(words), "{failure}");
    }
}

#[tokio::test]
async fn a_name_that_is_registered_twice_fails_at_start_up() {
    let site = Site::sqlite().await;
    let error = Bus::new(Tallies, Tallies::registry().command::<Add>(), site.database).unwrap_err();
    assert!(error.to_string().contains("the name Add is registered twice"));
}
