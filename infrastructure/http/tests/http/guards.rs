use ladework_http::{ListenError, Tokens};
use serde_json::json;

use crate::library::GetDays;
use crate::served::{AUDIT, DESK, KIOSK, Served, a_loan, with_tokens};

#[tokio::test]
async fn without_tokens_only_loopback_is_listened_on() {
    let served = Served::new().await;
    for address in ["0.0.0.0:0", "[::]:0"] {
        let refused = served.api().listen(address.parse().unwrap()).await;
        assert!(matches!(refused, Err(ListenError::Unprotected(_))), "{refused:?}");
    }
    assert!(matches!(served.api().listen(served.address).await, Err(ListenError::Bind { .. })));
}

#[tokio::test]
async fn with_tokens_everything_but_the_probes_needs_one() {
    let served =
        Served::with(|api| with_tokens(api).metrics(String::new).get::<GetDays>("/l/{loan_id}"))
            .await;
    for path in ["/queries/Echo", "/openapi.json", "/metrics", "/l/1"] {
        let reply = served.get(path).send().await;
        reply.refused(401, "unauthorized");
        assert_eq!(reply.header("www-authenticate"), Some("Bearer"));
        served.get(path).token(&DESK[1..]).send().await.refused(401, "unauthorized");
    }
    served.command("OpenLoan", &a_loan("L1")).send().await.refused(401, "unauthorized");
    served.get("/healthz").send().await.ok();
    served.get("/readyz").send().await.ok();
}

#[tokio::test]
async fn a_read_only_token_asks_but_neither_sends_nor_enqueues() {
    let served = Served::with(with_tokens).await;
    served.get("/queries/Echo").token(AUDIT).send().await.ok();
    let open = || served.command("OpenLoan", &a_loan("L1")).token(AUDIT);
    open().send().await.refused(403, "forbidden");
    open().header("Prefer", "respond-async").send().await.refused(403, "forbidden");
}

#[tokio::test]
async fn the_bus_s_middleware_decides_by_caller_and_message() {
    let served = Served::with(with_tokens).await;
    served.command("OpenLoan", &a_loan("L1")).token(KIOSK).send().await.ok();
    let close = || served.command("CloseLoan", &json!({ "loan_id": "L1" }));
    close().token(KIOSK).send().await.refused(403, "forbidden");
    close().token(DESK).send().await.ok();
}

#[tokio::test]
async fn only_its_sender_can_poll_a_command() {
    let served = Served::with(with_tokens).await;
    let sent = served.command("OpenLoan", &a_loan("L1")).token(DESK).send().await;
    let path = format!("/commands/OpenLoan/{}", sent.header("command-id").unwrap());
    served.get(&path).token(DESK).send().await.ok();
    served.get(&path).token(KIOSK).send().await.refused(404, "not_found");
}

#[test]
fn tokens_are_read_from_any_ordinary_file_and_errors_quote_no_secret() {
    let file =
        format!("\u{feff}# desk, kiosk\r\n desk : read-write : {DESK}\r\n\r\nb:read-only:{AUDIT},");
    let shown = format!("{:?}", file.parse::<Tokens>().unwrap());
    assert_eq!(shown.matches("Caller").count(), 2);
    assert!(!shown.contains("0123"));

    for (text, why) in [
        (DESK.to_owned(), "token 1 must be name:"),
        (format!("a:write:{DESK}"), "token 1 must be name:"),
        (format!(":read-only:{DESK}"), "token 1 needs a name"),
        ("a:read-only:0123".to_owned(), "token 1 needs a secret"),
        (format!("a:read-only:{DESK},b:read-write:{DESK}"), "token 2 has the same secret"),
    ] {
        let error = text.parse::<Tokens>().unwrap_err().to_string();
        assert!(error.starts_with(why) && !error.contains("0123"), "{error}");
    }
}

#[tokio::test]
async fn only_loopback_names_and_allowed_hosts_are_answered() {
    let served = Served::with(|api| api.allow_host("library.example")).await;
    for host in
        ["localhost:1", "LOCALHOST", "127.0.0.2:80", "[::1]:80", "[::1]", "library.example:8"]
    {
        served.get("/queries/Echo").header("Host", host).send().await.ok();
    }
    for host in ["other.example", "localhost.other.example", "127.0.0.1.other.example:80", ""] {
        for path in ["/queries/Echo", "/", "/healthz"] {
            served.get(path).header("Host", host).send().await.refused(403, "unknown_host");
        }
    }
}

#[tokio::test]
async fn with_tokens_any_host_is_answered_until_one_is_named() {
    let ask = async |served: &Served, host| {
        served.get("/queries/Echo").token(DESK).header("Host", host).send().await.status
    };
    assert_eq!(ask(&Served::with(with_tokens).await, "other.example").await, 200);
    let named = Served::with(|api| with_tokens(api).allow_host("library.example")).await;
    assert_eq!(ask(&named, "other.example").await, 403);
    assert_eq!(ask(&named, "192.0.2.7:8080").await, 200);
}

#[tokio::test]
async fn a_page_from_another_site_cannot_send_a_command() {
    let served = Served::with(|api| api.allow_host("library.example")).await;
    let open = |number| served.command("OpenLoan", &a_loan(number));
    for origin in
        ["https://other.example", "http://127.0.0.1:1", "null", "https://library.example:8"]
    {
        open("L1").header("Origin", origin).send().await.refused(403, "cross_origin");
    }
    for kind in ["text/plain", "application/x-www-form-urlencoded", "text/plain; application/json"]
    {
        open("L1").header("Content-Type", kind).send().await.refused(415, "unsupported_media_type");
    }
    open("L1").without("Content-Type").send().await.refused(415, "unsupported_media_type");

    open("L1").header("Origin", &format!("http://{}", served.address)).send().await.ok();
    open("L2").header("Origin", "https://library.example").send().await.ok();
}
