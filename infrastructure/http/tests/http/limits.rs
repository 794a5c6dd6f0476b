use std::time::Duration;

use ladework_http::Limits;
use serde_json::json;
use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;

use crate::client::Reply;
use crate::served::{Served, a_loan, in_time};

async fn limited(change: impl FnOnce(&mut Limits)) -> Served {
    let mut limits = Limits::default();
    change(&mut limits);
    Served::with(|api| api.limits(limits)).await
}

/// Starts a request, and returns once its handler is running.
async fn at_the_door(served: &Served) -> TcpStream {
    let waiting = served.command("WaitAtDoor", &json!({})).start().await;
    in_time(served.bus.context().arrivals.acquire()).await.unwrap().forget();
    waiting
}

#[tokio::test]
async fn a_body_at_the_limit_is_read_and_one_byte_more_is_refused() {
    let served = limited(|limits| limits.body_bytes = 100).await;
    let padded = |length| format!("{:length$}", a_loan("L1").to_string());
    let open = |body: String| served.post("/commands/OpenLoan").body("application/json", body);
    open(padded(101)).send().await.refused(413, "too_large");
    let chunked = open(format!("65\r\n{}\r\n0\r\n\r\n", padded(101))).without("Content-Length");
    chunked.header("Transfer-Encoding", "chunked").send().await.refused(413, "too_large");
    open(padded(100)).send().await.ok();
}

#[tokio::test]
async fn a_long_body_is_refused_before_it_is_sent() {
    let served = Served::new().await;
    let announced = served.command("OpenLoan", &json!({})).header("Content-Length", "8388609");
    announced.header("Expect", "100-continue").send().await.refused(413, "too_large");
}

#[tokio::test]
async fn a_client_that_sends_all_of_a_long_body_first_still_reads_its_refusal() {
    let served = Served::new().await;
    let long = served.post("/commands/OpenLoan").body("application/json", vec![b' '; 20 << 20]);
    long.send().await.refused(413, "too_large");
}

#[tokio::test]
async fn deep_nesting_is_refused_in_a_body_and_in_a_query_string() {
    let served = Served::new().await;
    let deep = format!("{{\"books\": {}", "[".repeat(100_000));
    let in_body = served.post("/commands/OpenLoan").body("application/json", deep).send().await;
    let in_url = served.get(&format!("/queries/Echo?{}=1", "a.".repeat(10_000))).send().await;
    for reply in [in_body, in_url] {
        reply.shows(400, "nested more than 64 levels");
    }
}

#[tokio::test]
async fn a_body_that_stalls_is_given_up() {
    let served = limited(|limits| limits.read_timeout = Duration::from_secs(2)).await;
    let stalled = served.command("OpenLoan", &json!({})).header("Content-Length", "50");
    stalled.send().await.refused(408, "request_timeout");
}

#[tokio::test]
async fn a_connection_may_idle_for_longer_than_its_headers_may_take() {
    let patient = |limits: &mut Limits| {
        (limits.read_timeout, limits.idle_timeout) = (Duration::from_secs(2), HOUR);
    };
    let served = limited(patient).await;
    let mut stream = served.get("/healthz").without("Connection").start().await;
    tokio::time::sleep(Duration::from_secs(3)).await;
    let request = format!("GET /healthz HTTP/1.1\r\nHost: {}\r\n\r\n", served.address);
    stream.write_all(request.as_bytes()).await.unwrap();
    tokio::time::sleep(Duration::from_millis(500)).await;
    stream.write_all(b"GET /hea").await.unwrap();
    assert_eq!(Reply::read(stream).await.body.matches(r#"{"status":"ok"}"#).count(), 2);
}

#[tokio::test]
async fn a_request_past_the_concurrent_limit_is_refused_at_once_while_probes_are_answered() {
    let served = limited(|limits| limits.concurrent_requests = 1).await;
    let waiting = at_the_door(&served).await;
    let refused = served.get("/queries/Echo").send().await;
    refused.refused(503, "busy");
    assert_eq!(refused.header("retry-after"), Some("1"));
    served.get("/healthz").send().await.ok();

    served.bus.context().door.close();
    Reply::read(waiting).await.ok();
    served.get("/queries/Echo").send().await.ok();
}

#[tokio::test]
async fn a_client_that_hangs_up_gives_its_place_back() {
    let served = limited(|limits| limits.concurrent_requests = 1).await;
    drop(at_the_door(&served).await);
    in_time(async { while served.get("/queries/Echo").send().await.status == 503 {} }).await;
    served.get("/queries/Echo").send().await.ok();
}

#[tokio::test]
async fn a_stop_answers_the_requests_in_progress_and_waits_for_no_idle_connection() {
    let patient = |limits: &mut Limits| (limits.grace, limits.read_timeout) = (HOUR, HOUR);
    let served = limited(patient).await;
    let _idle = TcpStream::connect(served.address).await.unwrap();
    let waiting = at_the_door(&served).await;

    served.stop.cancel();
    tokio::time::sleep(Duration::from_millis(100)).await;
    assert!(!served.running.is_finished());
    served.bus.context().door.close();
    Reply::read(waiting).await.ok();
    in_time(served.running).await.unwrap();
}

#[tokio::test]
async fn a_stop_waits_no_longer_than_the_grace() {
    let served = limited(|limits| limits.grace = Duration::from_millis(50)).await;
    let _waiting = at_the_door(&served).await;
    served.stop.cancel();
    assert!(in_time(served.running).await.is_ok());
}

const HOUR: Duration = Duration::from_hours(1);
