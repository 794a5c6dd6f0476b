//! Prometheus metrics: the recorder, and a worker's own small server for them.

use std::net::{SocketAddr, ToSocketAddrs};
use std::time::Duration;

use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use axum::routing::get;
use ladework_bus::ports::Ledger;
use ladework_store::Database;
use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusHandle};
use tokio::net::TcpListener;

use crate::console::Console;
use crate::exit::{Exit, Result};

/// In seconds, from a direct send to a long backlog.
const BUCKETS: &[f64] =
    &[0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0, 60.0, 600.0, 3600.0];

/// A scrape must not hang with the database: the counters matter most just then.
const STATS_TIMEOUT: Duration = Duration::from_secs(3);

/// Reads `HOST:PORT` from the command line.
pub(crate) fn address(text: &str) -> std::result::Result<SocketAddr, String> {
    let found =
        text.to_socket_addrs().map_err(|why| format!("{why}; write it like 127.0.0.1:8080"))?;
    found.min_by_key(SocketAddr::is_ipv6).ok_or_else(|| "the name has no address".to_owned())
}

/// Installs the process's recorder. That must come before the first command ends.
pub(crate) fn record() -> Result<PrometheusHandle> {
    let handle = PrometheusBuilder::new()
        .set_buckets(BUCKETS)
        .and_then(PrometheusBuilder::install_recorder)
        .map_err(|why| Exit::CouldNotRun.because(format_args!("cannot record metrics: {why}")))?;
    // Samples pile up until they are folded into their buckets, even if nobody scrapes.
    let upkeep = handle.clone();
    tokio::spawn(async move {
        loop {
            tokio::time::sleep(Duration::from_secs(1)).await;
            upkeep.run_upkeep();
        }
    });
    Ok(handle)
}

/// Serves `/metrics`, `/healthz` and `/readyz` until the program ends.
pub(crate) async fn listen(
    address: SocketAddr,
    database: &Database,
    console: &Console,
) -> Result<()> {
    let cannot = |why| Exit::CouldNotRun.because(format_args!("cannot listen on {address}: {why}"));
    let listener = TcpListener::bind(address).await.map_err(cannot)?;
    let routes = axum::Router::new()
        .route("/metrics", get(scrape))
        .route("/healthz", get(async || "ok\n"))
        .route("/readyz", get(ready))
        .with_state((record()?, database.clone()));
    let address = listener.local_addr().map_err(cannot)?;
    console.note(format_args!("Metrics are at http://{address}/metrics"));
    tokio::spawn(axum::serve(listener, routes).into_future());
    Ok(())
}

type Sources = State<(PrometheusHandle, Database)>;

async fn scrape(State((metrics, database)): Sources) -> impl IntoResponse {
    if let Ok(Ok(stats)) = tokio::time::timeout(STATS_TIMEOUT, database.stats()).await {
        stats.record_metrics();
    }
    ([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], metrics.render())
}

async fn ready(State((_, database)): Sources) -> impl IntoResponse {
    match tokio::time::timeout(STATS_TIMEOUT, database.ping()).await {
        Ok(Ok(())) => (StatusCode::OK, "ok\n"),
        _ => (StatusCode::SERVICE_UNAVAILABLE, "the database is not available\n"),
    }
}
