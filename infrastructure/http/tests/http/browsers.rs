//! Pages of other origins, and a proxy in front.

use ladework_http::{Api, Origin, PublicUrl};

use crate::client::Call;
use crate::served::{DESK, Served, a_loan, with_tokens};

const APP: &str = "https://app.example.com";
const GRANT: &str = "access-control-allow-origin";

async fn inviting() -> Served {
    let app = "HTTPS://App.Example.com:443/".parse().unwrap();
    Served::with(|api| with_tokens(api).allow_origin(app)).await
}

#[tokio::test]
async fn a_preflight_needs_no_token_and_is_granted_only_to_an_allowed_origin() {
    let served = inviting().await;
    let ask = |path, origin| {
        let call = Call::new(served.address, "OPTIONS", path).header("Origin", origin);
        let call = call.header("Access-Control-Request-Method", "POST");
        call.header("Access-Control-Request-Headers", "authorization,idempotency-key").send()
    };
    let granted = ask("/commands/OpenLoan", APP).await;
    assert_eq!((granted.status, granted.header(GRANT)), (200, Some(APP)));
    let headers = granted.header("access-control-allow-headers");
    assert_eq!(headers, Some("authorization,idempotency-key"));
    assert_eq!(granted.header("access-control-allow-credentials"), None);

    assert_eq!(ask("/commands/OpenLoan", "http://app.example.com").await.header(GRANT), None);
    assert_eq!(ask("/console/send/OpenLoan", APP).await.header(GRANT), None);
}

#[tokio::test]
async fn an_allowed_page_reads_replies_refusals_and_headers_but_not_the_console() {
    let served = inviting().await;
    let open = |origin| served.command("OpenLoan", &a_loan("L1")).header("Origin", origin);
    let refused = open(APP).send().await;
    assert_eq!((refused.status, refused.header(GRANT)), (401, Some(APP)));

    let done = open(APP).token(DESK).send().await;
    assert_eq!((done.status, done.header(GRANT)), (200, Some(APP)));
    assert!(done.header("access-control-expose-headers").unwrap().contains("command-id"));
    assert!(done.header("vary").unwrap().contains("origin"));

    open("https://other.example.com").token(DESK).send().await.refused(403, "cross_origin");
    let form = served.form("/console/resume", "").header("Origin", APP).token(DESK);
    assert_eq!(form.send().await.status, 403);
    served.get("/commands/OpenLoan").token(DESK).send().await.refused(405, "method_not_allowed");
}

#[tokio::test]
async fn behind_a_proxy_links_and_the_cookie_follow_the_public_url() {
    let public = "https://example.com/tools/library/".parse().unwrap();
    let served = Served::with(|api| with_tokens(api).public_url(public)).await;
    // One proxy takes the path off and names the server, and another does neither.
    for (path, host) in [("", "localhost"), ("/tools/library", "example.com")] {
        let get = |page: &str| served.get(&format!("{path}{page}")).header("Host", host);
        get("/").send().await.shows(401, r#"action="/tools/library/console/sign-in"#);

        let form = served.form(&format!("{path}/console/sign-in"), &format!("token={DESK}"));
        let entered =
            form.header("Host", host).header("Origin", "https://example.com").send().await;
        assert_eq!(entered.header("location"), Some("/tools/library"));
        let (cookie, attributes) = entered.header("set-cookie").unwrap().split_once(';').unwrap();
        assert!(attributes.contains("Secure") && attributes.contains("Path=/tools/library;"));

        let page = get("/?live=0").header("Cookie", cookie).send().await;
        page.shows(200, r#"href="/tools/library/console/style.css""#);
        let document = get("/openapi.json").token(DESK).send().await.ok();
        assert_eq!(document["servers"][0]["url"], "/tools/library");
    }
    served.get("/tools/library").token(DESK).send().await.shows(200, "style.css");
    served.get("/tools/libraryhealthz").send().await.refused(404, "not_found");
}

#[tokio::test]
async fn a_second_bus_is_served_beside_the_first_and_must_be_guarded_too() {
    let other = Served::new().await;
    let served = Served::with(|api| api.beside("/branch", other.api())).await;
    let open = served.post("/branch/commands/OpenLoan/enqueue");
    let queued = open.body("application/json", a_loan("L1").to_string()).send().await;
    other.drain().await;
    assert_eq!(served.get(queued.header("location").unwrap()).send().await.ok()["state"], "done");
    served.get("/branch").send().await.shows(200, r#"href="/branch/console/style.css""#);

    // It is refused before anything is bound.
    let half_open: Api = with_tokens(served.api()).beside("/branch", other.api());
    let refusal = half_open.listen(([0, 0, 0, 0], 0).into()).await;
    assert!(matches!(refusal, Err(ladework_http::ListenError::Unprotected(_))));
}

#[test]
fn what_is_no_origin_or_public_url_is_refused() {
    for text in ["*", "null", "example.com", "https://*.example.com", "https://a.example/app"] {
        assert!(text.parse::<Origin>().is_err(), "{text}");
    }
    for path in ["//evil.example", "/a;b", "/..", "/a?b", "/{id}"] {
        assert!(format!("https://example.com{path}").parse::<PublicUrl>().is_err(), "{path}");
    }
}
