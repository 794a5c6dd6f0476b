use std::sync::atomic::Ordering::SeqCst;

use ladework_bus::ports::Ledger;
use ladework_worker::Worker;
use serde_json::json;

use crate::client::Reply;
use crate::served::{AUDIT, DESK, KIOSK, Served, a_loan, in_time, with_tokens};

#[tokio::test]
async fn the_overview_charts_what_ended_and_what_waits() {
    let served = Served::new().await;
    served.get("/").send().await.shows(200, "No commands yet");
    served.command("OpenLoan", &a_loan("L1")).send().await.ok();
    served.command("OpenLoan", &a_loan("L2")).header("Prefer", "respond-async").send().await;

    let page = served.get("/?window=1d").send().await;
    page.shows(200, "1 done, 0 rejected, 0 dead").shows(200, ": 1 pending");
    page.shows(200, "No worker is running");
    assert!(page.header("content-security-policy").unwrap().starts_with("default-src 'none'"));
    assert!(!page.body.contains("//"), "a page must name no other host");
}

#[tokio::test]
async fn commands_are_found_by_subject_and_outcome_with_the_reason_for_a_rejection() {
    let served = Served::new().await;
    for number in ["L1", "L1", "L2", "L2"] {
        served.command("OpenLoan", &a_loan(number)).send().await;
    }
    for subject in ["loan%3AL1", "L1"] {
        let page =
            served.get(&format!("/console/commands?subject={subject}&state=rejected")).send().await;
        page.shows(200, "loan L1 already exists");
        assert_eq!(page.body.matches(">OpenLoan</a>").count(), 1);
    }
    served.get("/console/commands?subject=%00").send().await.shows(200, "No command matches");
}

#[tokio::test]
async fn a_long_list_comes_in_pages_of_fifty() {
    let served = Served::new().await;
    for number in 0..51 {
        served.command("OpenLoan", &a_loan(&format!("L{number}"))).send().await.ok();
    }
    let first = served.get("/console/commands?state=done").send().await.body;
    assert_eq!(first.matches(">OpenLoan</a>").count(), 50);
    let before = &first.split_once("before=").unwrap().1[..36];
    let second = served.get(&format!("/console/commands?before={before}")).send().await.body;
    assert_eq!(second.matches(">OpenLoan</a>").count(), 1);
    assert!(second.contains("loan:L0") && !second.contains("before="));
}

#[tokio::test]
async fn a_dead_command_shows_its_fault_without_credentials_or_secrets_and_can_be_retried() {
    let served = Served::new().await;
    let path = format!("/console/commands/{}", served.a_dead_command().await);
    let page = served.get(&path).send().await;
    page.shows(200, "jammed at postgres://[redacted]@printer/jobs")
        .shows(200, "pin&#34;: &#34;[redacted]");
    assert!(!served.get("/").send().await.shows(200, "jammed").body.contains("hunter2"));

    served.bus.context().printer_works.store(true, SeqCst);
    assert_eq!(served.form(&format!("{path}/retry"), "").send().await.status, 303);
    served.drain().await;
    served.get(&path).send().await.shows(200, r#"class="state done""#);
    served.form(&format!("{path}/retry"), "").send().await.shows(404, "no dead command");
}

#[tokio::test]
async fn a_dead_command_is_discarded_only_by_a_writer_on_the_console_s_own_page() {
    let served = Served::with(with_tokens).await;
    let path = format!("/console/commands/{}", served.a_dead_command().await);
    for action in ["retry", "discard"] {
        let post = || served.form(&format!("{path}/{action}"), "").token(DESK);
        post().token(AUDIT).send().await.shows(403, "read-only");
        post().without("Origin").send().await.shows(403, "only from its own pages");
        post().header("Origin", "https://other.example").send().await.refused(403, "cross_origin");
    }
    assert_eq!(served.form(&format!("{path}/discard"), "").token(DESK).send().await.status, 303);
    served.get(&path).token(DESK).send().await.shows(404, "no command has the id");
}

#[tokio::test]
async fn a_timeline_has_commands_with_their_events_in_order_and_text_stays_text() {
    let served = Served::new().await;
    let payload = json!({ "loan_id": "\"><b>", "books": [{ "title": "<script>" }] });
    served.command("OpenLoan", &payload).send().await.ok();
    served.command("CloseLoan", &json!({ "loan_id": "\"><b>" })).send().await.ok();

    let page = served.get("/console/timeline?subject=%22%3E%3Cb%3E").send().await.body;
    let places =
        ["OpenLoan", "LoanOpened", "&#60;script&#62;", "CloseLoan"].map(|text| page.find(text));
    assert!(places[0].is_some() && places.is_sorted(), "{page}");
    assert!(!page.contains("<script") && !page.contains("<b>"));
}

#[tokio::test]
async fn each_status_is_drawn() {
    let page = Served::new().await.get("/console/statuses").send().await;
    for text in [">open</text>", ">close</text>", ">closed</text>", r#"<rect class="final""#] {
        page.shows(200, text);
    }
}

#[tokio::test]
async fn a_browser_trades_its_token_for_a_cookie() {
    let served = Served::with(with_tokens).await;
    let asked = served.get("/").send().await;
    assert_eq!(
        asked.shows(401, "Sign in").header("content-type"),
        Some("text/html; charset=utf-8")
    );
    served.get("/console/style.css").send().await.shows(200, ":root");
    served.form("/console/sign-in", "token=wrong").send().await.shows(401, "not known");

    let signed_in = served.form("/console/sign-in", &format!("token={AUDIT}")).send().await;
    let (cookie, attributes) = signed_in.header("set-cookie").unwrap().split_once("; ").unwrap();
    assert_eq!(attributes, "Path=/; HttpOnly; SameSite=Strict");
    assert!(!cookie.contains(AUDIT));
    let page = served.get("/").header("Cookie", &format!("other=é; {cookie}")).send().await;
    page.shows(200, "audit (read-only)");
}

#[tokio::test]
async fn signing_in_leads_only_to_the_console_s_own_pages() {
    let served = Served::with(with_tokens).await;
    for (next, page) in [
        ("/console/commands%3Fstate%3Ddead", "/console/commands?state=dead"),
        ("//other.example/console/", "/"),
        ("https://other.example", "/"),
        ("/console/%0D%0Ax", "/"),
    ] {
        let form = served.form(&format!("/console/sign-in?next={next}"), &format!("token={DESK}"));
        assert_eq!(form.send().await.header("location"), Some(page));
    }
}

#[tokio::test]
async fn a_wrong_address_or_method_gets_a_page() {
    let served = Served::new().await;
    served.get("/console/nowhere/at/all").send().await.shows(404, "<h1>Not found</h1>");
    served.get("/console/sign-in").send().await.shows(405, "Back to the overview");
    assert_eq!(served.get("/console").send().await.header("location"), Some("/"));
}

#[tokio::test]
async fn a_subject_is_found_however_it_is_spelled_or_offered_by_a_part() {
    let served = Served::new().await;
    for number in ["#AB-12", "#AB-13"] {
        served.command("OpenLoan", &a_loan(number)).send().await.ok();
    }
    let find = |typed| served.get(&format!("/console/timeline?subject={typed}")).send();
    for typed in ["ab12", "AB+12", "Loan:ab-12", "loan+%23ab-12", "12"] {
        find(typed).await.shows(200, "of <bdi>loan:#AB-12</bdi>");
    }
    find("ab-1").await.shows(200, "Did you mean").shows(200, "loan:#AB-13");
}

#[tokio::test]
async fn the_console_can_be_kept_to_some_callers() {
    let served =
        Served::with(|api| with_tokens(api).operators(|it| it.name() == Some("desk"))).await;
    served.get("/console/commands").token(KIOSK).send().await.shows(403, "kiosk may not open");
    served.get("/console/commands").token(DESK).send().await.shows(200, "No command matches");
    served.get("/queries/Echo").token(KIOSK).send().await.ok();
}

#[tokio::test]
async fn a_pause_is_shown_until_a_writer_ends_it() {
    let served = Served::with(with_tokens).await;
    served.database.pause(Some("OpenLoan")).await.unwrap();
    let queued = served.command("OpenLoan", &a_loan("L1")).header("Prefer", "respond-async");
    queued.token(DESK).send().await;
    served
        .get("/")
        .token(AUDIT)
        .send()
        .await
        .shows(200, "OpenLoan is paused")
        .shows(200, "1 paused");

    let resume = "/console/resume?command=OpenLoan";
    served.form(resume, "").token(AUDIT).send().await.shows(403, "read-only");
    assert!(!served.submit(resume, "").await.shows(200, "Overview").body.contains("paused"));
}

#[tokio::test]
async fn a_command_that_keeps_failing_is_shown_as_stuck_and_can_be_discarded() {
    let served = Served::new().await;
    let queued = served.command("PrintNotice", &json!({})).header("Prefer", "respond-async");
    let id = queued.send().await.header("command-id").unwrap().to_owned();
    let worker = Worker::new(served.bus.dispatcher().clone(), served.database.clone());
    let shown = async {
        while !served.get("/").send().await.body.contains("Stuck commands") {
            tokio::task::yield_now().await;
        }
    };
    in_time(worker.run_until(shown)).await.unwrap();
    let path = format!("/console/commands/{id}");
    served.get(&path).send().await.shows(200, "Discard…");
    served.submit(&format!("{path}/discard"), "").await.shows(200, "was discarded");
}

#[tokio::test]
async fn the_overview_names_the_aggregates_with_conflicts() {
    let served = Served::new().await;
    served.command("OpenLoan", &a_loan("L1")).send().await.ok();
    assert!(!served.get("/").send().await.body.contains("Most conflicts"));

    let (loan, library) = (json!({ "loan_id": "L1" }), served.bus.context());
    let slow = served.command("ExtendAtDoor", &loan).start().await;
    in_time(library.arrivals.acquire()).await.unwrap().forget();
    served.command("ExtendLoan", &loan).send().await.ok();
    library.door.close();
    Reply::read(slow).await.ok();
    served.get("/").send().await.shows(200, "Most conflicts").shows(200, "loan:L1</bdi></a> 1<");
}
