use ladework_http::{Api, Tokens};

use crate::served::{AUDIT, DESK, KIOSK, Served, a_loan};

const OPS: &str = "ops-0123456789abcdef";

/// Two callers of one name, an operator, and a token of the first release.
fn with_claims(api: Api) -> Api {
    let tokens = format!(
        "app:read-write member=M1:{KIOSK},app:read-write member=M2:{AUDIT},\
         ops:read-write  operator :{OPS},desk:read-write:{DESK}"
    );
    api.tokens(tokens.parse().unwrap()).metrics(String::new)
}

#[test]
fn a_claim_that_could_be_misread_is_refused_and_no_secret_is_quoted() {
    for (words, why) in [
        ("customer C1", "write it as name=value"),
        ("customer=", "a claim's value"),
        ("tenant=a/b", "a tenant's name"),
        ("operator=no", "takes no value"),
        ("customer=C1 customer=C2", "twice"),
        ("customer=urn:7", "can hold a colon"),
    ] {
        let error = format!("ann:read-write {words}:{DESK}").parse::<Tokens>().unwrap_err();
        assert!(error.to_string().contains(why) && !error.to_string().contains("0123"), "{error}");
    }
    assert!(format!("old:read-write:a:b:{DESK}").parse::<Tokens>().is_ok());
}

#[tokio::test]
async fn a_caller_with_claims_can_neither_replay_nor_poll_nor_block_another_s_command() {
    let served = Served::with(with_claims).await;
    let open = |number, token| {
        served.command("OpenLoan", &a_loan(number)).token(token).header("Idempotency-Key", "k")
    };
    let first = open("L1", KIOSK).send().await;
    for (number, token) in [("L2", AUDIT), ("L3", DESK)] {
        let own = open(number, token).send().await;
        assert_eq!((own.status, own.header("idempotent-replayed")), (200, None));
    }
    assert_eq!(open("L1", KIOSK).send().await.header("idempotent-replayed"), Some("true"));

    let poll = |token| {
        let path = format!("/commands/OpenLoan/{}", first.header("command-id").unwrap());
        served.get(&path).token(token).send()
    };
    poll(KIOSK).await.ok();
    poll(AUDIT).await.refused(404, "not_found");
}

#[tokio::test]
async fn the_console_and_the_metrics_are_for_operators() {
    let served = Served::with(with_claims).await;
    for (token, status) in [(KIOSK, 403), (OPS, 200), (DESK, 200)] {
        for path in ["/", "/console/commands", "/console/send/OpenLoan", "/metrics"] {
            assert_eq!(served.get(path).token(token).send().await.status, status, "{path}");
        }
    }
    let refused = served.form("/console/sign-in", &format!("token={KIOSK}")).send().await;
    assert_eq!(refused.shows(403, "not an operator").header("set-cookie"), None);
}

#[tokio::test]
async fn the_console_says_who_sent_a_command() {
    let served = Served::with(with_claims).await;
    let sent = served.command("OpenLoan", &a_loan("L1")).token(KIOSK).send().await;
    let page = served.get(&format!("/console/commands/{}", sent.header("command-id").unwrap()));
    assert!(!page.token(OPS).send().await.shows(200, "app member=M1").body.contains(KIOSK));
}

#[tokio::test]
async fn signing_out_ends_that_sign_in_for_a_copy_of_its_cookie_and_no_other() {
    let served = Served::with(with_claims).await;
    let sign_in = async || {
        let reply = served.form("/console/sign-in", &format!("token={OPS}")).send().await;
        reply.header("set-cookie").unwrap().split_once(';').unwrap().0.to_owned()
    };
    let (ended, other) = (sign_in().await, sign_in().await);
    served.form("/console/sign-out", "").header("Cookie", &ended).send().await;
    served.get("/").header("Cookie", &ended).send().await.shows(401, "Sign in");
    served.get("/").header("Cookie", &other).send().await.shows(200, "Sign out");
}
