use std::sync::atomic::Ordering::SeqCst;

use ladework_model::Json;
use serde_json::json;

use crate::client::Reply;
use crate::served::{AUDIT, DESK, Served, with_tokens};

const OPEN: &str = "/console/send/OpenLoan";

/// The violation that is shown with a control.
fn beside<'a>(page: &'a Reply, control: &str) -> Option<&'a str> {
    let notes = page.body.split_once(&format!(r#"<div id="{control}:notes">"#)).unwrap().1;
    notes.strip_prefix(r#"<p class="violation">"#)?.split('<').next()
}

async fn echo(served: &Served, fields: &str) -> Json {
    let page = served.submit("/console/send/Echo", fields).await;
    let answer = page.shows(200, "<pre>").body.split("pre>").nth(1).unwrap();
    serde_json::from_str(&answer.trim_end_matches("</").replace("&#34;", "\"")).unwrap()
}

#[tokio::test]
async fn a_form_sends_its_command_once_however_often_it_is_posted() {
    let served = Served::new().await;
    served.get(OPEN).send().await.shows(200, r#"name="/books/0/title""#).shows(200, "default: 1");
    let fields = "key=k&/loan_id=L1&rows:/books=0&/books/0/title=Emma&/books/0/copies=";
    served.submit(OPEN, fields).await.shows(200, "<b>Done</b>");
    served.submit(OPEN, fields).await.shows(200, "<b>Already done</b>");

    let later = "key=l&/loan_id=L1&action=enqueue";
    served.submit("/console/send/ExtendLoan", later).await.shows(200, "<b>Enqueued</b>");
    served.drain().await;
    assert_eq!(served.get("/queries/GetDays?loan_id=L1").send().await.ok(), 15);
}

#[tokio::test]
async fn violations_stand_beside_their_fields_even_after_rows_were_removed() {
    let served = Served::new().await;
    let fields =
        "key=k&rows:/books=1,4&/books/1/title=Emma&/books/4/title=%22%3E&/books/4/copies=9";
    let page = served.submit(OPEN, fields).await;
    page.shows(422, r#"value="&#34;&#62;""#);
    assert_eq!(beside(&page, "/loan_id"), Some("is required"));
    assert_eq!(beside(&page, "/books/4/copies"), Some("must be at most 5"));
    assert_eq!(beside(&page, "/books/1/copies"), None);
}

#[tokio::test]
async fn rows_are_added_and_removed_without_sending_or_losing_anything() {
    let served = Served::new().await;
    let fields = "key=k&/loan_id=L1&rows:/books=0,1&/books/0/title=Emma&/books/1/title=Ulysses";
    let added = served.submit(OPEN, &format!("{fields}&add=/books")).await;
    added.shows(200, r#"name="/books/2/title""#).shows(200, "Emma");
    let removed = served.submit(OPEN, &format!("{fields}&remove=/books/0")).await;
    assert!(!removed.shows(200, "Ulysses").body.contains("Emma"));
    served.get("/queries/GetDays?loan_id=L1").send().await.refused(404, "not_found");
}

#[tokio::test]
async fn options_variants_patches_and_maps_can_all_be_given() {
    let served = Served::new().await;
    let blank =
        echo(&served, "/book/title=&rows:/shelves=&/delivery=&/delivery/post/days=1&/note=").await;
    assert!(blank.as_object().unwrap().values().all(Json::is_null) && blank.get("note").is_none());

    let fields = "/urgent=false&rows:/shelves=0&/shelves/0=7&/book/title=Emma&/delivery=courier\
                  &/delivery/post/days=1&/delivery/courier/days=2&/note/!clear=on&/counts={\"a\":1}";
    let expected = json!({
        "urgent": false,
        "shelves": [7],
        "book": { "title": "Emma", "copies": 1 },
        "delivery": { "by": "courier", "days": 2 },
        "note": null,
        "counts": { "a": 1 },
    });
    assert_eq!(echo(&served, fields).await, expected);
}

#[tokio::test]
async fn a_violation_goes_to_the_chosen_variant_or_to_the_json_that_holds_it() {
    let served = Served::new().await;
    let ask = |fields| served.submit("/console/send/Echo", fields);
    let page = ask("/delivery=courier&/counts={\"a\":-1}").await;
    assert_eq!(beside(&page, "/delivery/courier/days"), Some("is required"));
    assert_eq!(beside(&page, "/delivery/post/days"), None);
    assert_eq!(beside(&page, "/counts"), Some("a must be at least 0"));
    assert!(beside(&ask("/counts={").await, "/counts").unwrap().starts_with("must be JSON"));
}

#[tokio::test]
async fn a_form_shows_neither_a_secret_nor_a_fault() {
    let served = Served::new().await;
    let page = served.submit("/console/send/PrintNotice", "key=k&/pin=pin-4711").await;
    page.shows(500, r#"type="password""#);
    assert!(!page.body.contains("pin-4711") && !page.body.contains("jammed"));
}

#[tokio::test]
async fn a_read_only_token_cannot_send_from_a_form() {
    let served = Served::with(with_tokens).await;
    let extend = served.form("/console/send/ExtendLoan", "key=k&/loan_id=L1");
    let posted = extend.token(AUDIT).send().await;
    let page = || served.get(posted.header("location").unwrap());
    page().token(AUDIT).send().await.shows(403, "Forbidden");
    // Nor does anybody else see what was typed.
    assert!(!page().token(DESK).send().await.shows(200, "over an hour old").body.contains("L1"));
}

#[tokio::test]
async fn spaces_are_no_value_and_a_value_is_not_cleared() {
    let served = Served::new().await;
    assert!(echo(&served, "/note=+").await.get("note").is_none());
    let both = served.submit("/console/send/Echo", "/note=kept&/note/!clear=on").await;
    assert!(beside(both.shows(422, r#"value="kept""#), "/note").unwrap().contains("to be cleared"));
}

#[tokio::test]
async fn a_secret_that_the_server_has_forgotten_is_asked_for_and_not_left_out() {
    let served = Served::new().await;
    let page = served.submit("/console/send/PrintNotice", "key=k&/pin=&/pin/!kept=on").await;
    assert!(beside(&page, "/pin").unwrap().contains("type it again"));
}

#[tokio::test]
async fn a_dead_command_is_corrected_once_with_its_secret_unseen() {
    let served = Served::new().await;
    let id = served.a_dead_command().await;
    let page = served.get(&format!("/console/send/PrintNotice?correct={id}")).send().await;
    assert!(!page.shows(200, r#"name="/pin/!kept" checked"#).body.contains("pin-4711"));

    let fields = format!("correct={id}&/pin=&/pin/!kept=on");
    served.submit("/console/send/PrintNotice", &fields).await.shows(500, "This corrects");
    served.bus.context().printer_works.store(true, SeqCst);
    served.submit("/console/send/PrintNotice", &fields).await.shows(200, "has been discarded");
    served.submit("/console/send/PrintNotice", &fields).await.shows(404, "discarded meanwhile");
}
