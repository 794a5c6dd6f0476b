use std::net::SocketAddr;

use axum::routing::get;
use axum::{Extension, Router};
use ladework_bus::Caller;
use ladework_http::Dto;
use serde_json::json;
use tokio::net::TcpListener;

use crate::client::Call;
use crate::library::Book;
use crate::served::{AUDIT, Served, a_loan, with_tokens};

async fn serve(app: Router) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(axum::serve(listener, app).into_future());
    address
}

#[tokio::test]
async fn a_nested_router_links_to_itself_and_leaves_the_application_alone() {
    let served = Served::new().await;
    let app = Router::new().route("/", get(async || "home")).nest("/bus", served.api().router());
    let address = serve(app).await;
    let get = |path| Call::new(address, "GET", path);

    let open =
        Call::new(address, "POST", "/bus/commands/OpenLoan").header("Prefer", "respond-async");
    let queued = open.body("application/json", a_loan("L1").to_string()).send().await;
    assert_eq!(get(queued.header("location").unwrap()).send().await.ok()["state"], "pending");
    get("/bus").send().await.shows(403, r#"href="/bus/console/style.css""#);
    assert_eq!(get("/bus/openapi.json").send().await.ok()["servers"][0]["url"], "/bus");
    get("/").header("Host", "other.example").send().await.shows(200, "home");
}

#[tokio::test]
async fn inside_an_application_the_console_and_the_metrics_need_a_named_operator() {
    let served = Served::new().await;
    let api = || served.api().metrics(String::new);
    let by = |caller: Caller| api().router().layer(Extension(caller));
    let customer = Caller::read_write("ann").with_claim("member", "M1").unwrap();
    let app = Router::new()
        .nest("/nobody", api().router())
        .nest("/customer", by(customer.clone()))
        .nest("/operator", by(customer.as_operator()))
        .merge(api().allow_host("library.example").router());
    let address = serve(app).await;
    for (base, status) in [("/nobody", 403), ("", 403), ("/customer", 403), ("/operator", 200)] {
        for page in ["console/commands", "metrics"] {
            let reply = Call::new(address, "GET", &format!("{base}/{page}")).send().await;
            assert_eq!(reply.status, status, "{base}/{page}");
        }
    }
    assert_eq!(Call::new(serve(api().router()).await, "GET", "/").send().await.status, 200);
}

#[tokio::test]
async fn an_application_s_own_sign_in_can_name_the_caller() {
    let served = Served::new().await;
    let bus = served.api().without_console().router().layer(Extension(Caller::read_only("guest")));
    let address = serve(Router::new().route("/", get(async || "home")).merge(bus)).await;
    let open = Call::new(address, "POST", "/commands/OpenLoan");
    open.body("application/json", a_loan("L1").to_string()).send().await.refused(403, "forbidden");
}

#[tokio::test]
async fn the_extractor_reads_through_the_rules_in_any_router() {
    let echo = async |book: Dto<Book>| book;
    let address = serve(Router::new().route("/book", get(echo).post(echo))).await;
    let post = |body| Call::new(address, "POST", "/book").body("application/json", body).send();

    assert_eq!(post(r#"{"title": "Emma"}"#).await.ok(), json!({ "title": "Emma", "copies": 1 }));
    let problem = post(r#"{"copies": 9}"#).await.refused(422, "invalid_input");
    assert_eq!(problem["violations"].as_array().unwrap().len(), 2);
    post("{").await.refused(400, "malformed");
    assert_eq!(Call::new(address, "GET", "/book?title=a&copies=3").send().await.ok()["copies"], 3);
}

#[tokio::test]
async fn routes_of_a_team_s_own_are_guarded_and_a_panic_in_one_is_an_internal_error() {
    let who = async |Extension(caller): Extension<Caller>| format!("{:?}", caller.name());
    let broken = async || -> String { panic!("the shelf fell") };
    let own = Router::new().route("/who", get(who)).route("/broken", get(broken));
    let served = Served::with(|api| with_tokens(api).routes(own)).await;

    served.get("/who").send().await.refused(401, "unauthorized");
    served.get("/who").token(AUDIT).send().await.shows(200, "audit");
    served.get("/broken").token(AUDIT).send().await.refused(500, "internal_error");
}
