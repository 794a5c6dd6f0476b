use serde_json::json;

use crate::library::GetDays;
use crate::served::{Served, a_loan};

#[tokio::test]
async fn a_query_is_asked_with_a_body_a_query_string_or_nothing() {
    let served = Served::new().await;
    served.command("OpenLoan", &a_loan("é 1")).send().await.ok();
    let with_body = |path| served.post(path).body("application/json", r#"{"loan_id": "é 1"}"#);

    assert_eq!(with_body("/queries/GetDays").send().await.ok(), 14);
    assert_eq!(served.get("/queries/GetDays?loanId=%C3%A9+1").send().await.ok(), 14);
    assert_eq!(served.post("/queries/Echo").send().await.ok()["urgent"], json!(null));
    served.get("/queries/GetDays").send().await.refused(422, "invalid_input");
    with_body("/queries/GetDays?loan_id=2").send().await.refused(400, "malformed");
}

#[tokio::test]
async fn a_query_string_carries_numbers_lists_and_nested_fields() {
    let served = Served::new().await;
    let path =
        "/queries/Echo?urgent=true&shelves=3&shelves=4&shelves=5&book.title=a%26b&book.copies=2";
    let echo = served.get(path).send().await.ok();
    assert_eq!((&echo["urgent"], &echo["shelves"]), (&json!(true), &json!([3, 4, 5])));
    assert_eq!(echo["book"], json!({ "title": "a&b", "copies": 2 }));

    for unreadable in ["book=1&book.title=2", "book.title=2&book=1", "note=%ff"] {
        served.get(&format!("/queries/Echo?{unreadable}")).send().await.refused(400, "malformed");
    }
}

#[tokio::test]
async fn a_command_cannot_be_asked() {
    let served = Served::new().await;
    served.get("/queries/ExtendLoan?loan_id=L1").send().await.refused(404, "unknown_message");
}

#[tokio::test]
async fn a_query_can_have_a_path_of_its_own_which_the_query_string_cannot_override() {
    let served = Served::with(|api| api.get::<GetDays>("/loans/{loan_id}/days")).await;
    served.command("OpenLoan", &a_loan("a/1")).send().await.ok();
    assert_eq!(served.get("/loans/a%2F1/days?loan_id=x&loanId=y").send().await.ok(), 14);
    served.get("/loans/a/days").send().await.refused(404, "not_found");
}

#[tokio::test]
#[should_panic(expected = "GetDays has no field number")]
async fn a_placeholder_without_a_field_is_caught_at_the_start() {
    Served::with(|api| api.get::<GetDays>("/loans/{number}")).await;
}

#[tokio::test]
async fn readiness_follows_the_database_and_the_rest_does_not() {
    let served = Served::with(|api| api.metrics(|| "loans_total 3\n".to_owned())).await;
    served.get("/readyz").send().await.ok();

    served.database.execute("DROP TABLE ladework_migrations", &[]).await.unwrap();
    served.get("/readyz").send().await.refused(503, "unavailable");
    served.get("/healthz").send().await.ok();
    served.get("/metrics").send().await.shows(200, "loans_total 3");
}
