use serde_json::json;

use crate::served::{Served, a_loan};

#[tokio::test]
async fn a_command_answers_with_its_reply_and_its_id() {
    let served = Served::new().await;
    let reply = served.command("OpenLoan", &a_loan("L1")).send().await;
    assert_eq!(reply.ok(), 14);

    let path = format!("/commands/OpenLoan/{}", reply.header("command-id").unwrap());
    assert_eq!(served.get(&path).send().await.ok()["state"], "done");
}

#[tokio::test]
async fn each_kind_of_refusal_has_its_status() {
    let served = Served::new().await;
    let close = || served.command("CloseLoan", &json!({ "loan_id": "L1" })).send();
    close().await.refused(404, "not_found");
    served.command("OpenLoan", &a_loan("L1")).send().await.ok();
    served.command("OpenLoan", &a_loan("L1")).send().await.refused(409, "already_exists");
    close().await.ok();
    close().await.refused(409, "illegal_transition");

    served.command("OpenLone", &json!({})).send().await.refused(404, "unknown_message");
    served.command("%ff", &json!({})).send().await.refused(404, "not_found");
    served.get("/nowhere").send().await.refused(404, "not_found");
    let wrong_method = served.get("/commands/OpenLoan").send().await;
    wrong_method.refused(405, "method_not_allowed");
    assert_eq!(wrong_method.header("allow"), Some("POST"));
}

#[tokio::test]
async fn invalid_input_lists_every_violation_under_the_names_that_were_sent() {
    let served = Served::new().await;
    let payload = json!({ "loanId": " ", "books": [{ "title": "Emma", "copies": 0 }] });
    let problem = served.command("OpenLoan", &payload).send().await.refused(422, "invalid_input");
    assert_eq!(problem["violations"][0]["pointer"], "/loanId");
    let too_few = json!({ "pointer": "/books/0/copies", "code": "too_small", "message": "must be at least 1" });
    assert_eq!(problem["violations"][1], too_few);
}

#[tokio::test]
async fn a_body_that_is_not_json_in_utf_8_is_malformed_but_a_byte_order_mark_is_fine() {
    let served = Served::new().await;
    let send = |body: Vec<u8>| {
        served.post("/commands/OpenLoan").body("Application/JSON; charset=utf-8", body).send()
    };
    for body in [&b""[..], b"{", b"{} {}", b"{\"loan_id\": \"\xe9\"}"] {
        send(body.to_vec()).await.refused(400, "malformed");
    }
    send(format!("\u{feff}{}", a_loan("L1")).into()).await.ok();
}

#[tokio::test]
async fn a_repeated_key_gives_the_first_reply_and_another_payload_is_refused() {
    let served = Served::new().await;
    served.command("OpenLoan", &a_loan("L1")).send().await.ok();
    let extend = |loan, key| {
        served
            .command("ExtendLoan", &json!({ "loan_id": loan }))
            .header("Idempotency-Key", key)
            .send()
    };
    let (first, again) = (extend("L1", "k1").await, extend("L1", "\"k1\"").await);
    assert_eq!((first.ok(), first.header("idempotent-replayed")), (json!(15), None));
    assert_eq!((again.ok(), again.header("idempotent-replayed")), (json!(15), Some("true")));
    assert_eq!(first.header("command-id"), again.header("command-id"));

    extend("L2", "k1").await.refused(409, "key_reused");
    extend("L1", "").await.refused(422, "invalid_input");
    assert_eq!(extend("L1", "k2").await.ok(), 16);
}

#[tokio::test]
async fn respond_async_queues_a_command_and_its_location_tells_how_it_ended() {
    let served = Served::new().await;
    let enqueue = |key| {
        let open = served.command("OpenLoan", &a_loan("L1")).header("Idempotency-Key", key);
        open.header("Prefer", "wait=1, respond-async").send()
    };
    let (first, second) = (enqueue("a").await, enqueue("b").await);
    assert_eq!((first.status, first.header("preference-applied")), (202, Some("respond-async")));
    let [first, second] = [&first, &second].map(|reply| reply.header("location").unwrap());
    assert_eq!(served.get(first).send().await.ok()["state"], "pending");

    served.drain().await;
    let done = served.get(first).send().await.ok();
    assert_eq!((&done["state"], &done["reply"]), (&json!("done"), &json!(14)));
    assert_eq!(served.get(second).send().await.ok()["problem"]["code"], "already_exists");
    let again = enqueue("a").await;
    assert_eq!((again.header("location"), &again.json()["state"]), (Some(first), &json!("done")));
}

#[tokio::test]
async fn a_fault_s_text_reaches_no_caller() {
    let served = Served::new().await;
    let direct = served.command("PrintNotice", &json!({})).send().await;
    direct.refused(500, "internal_error");

    let path = format!("/commands/PrintNotice/{}", served.a_dead_command().await);
    let polled = served.get(&path).send().await;
    assert_eq!(polled.ok()["state"], "dead");
    assert!(!direct.body.contains("jammed") && !polled.body.contains("jammed"));
}
