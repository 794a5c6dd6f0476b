//! What load balancers and monitors ask for.

use std::time::Duration;

use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use ladework_bus::Fault;
use tokio::time::timeout;

use crate::site::Shared;
use crate::{Refusal, body};

pub(crate) const PROMETHEUS: &str = "text/plain; version=0.0.4; charset=utf-8";

/// How long a probe waits for the database.
const PATIENCE: Duration = Duration::from_secs(5);

pub(crate) async fn alive() -> Response {
    body::json(r#"{"status":"ok"}"#)
}

pub(crate) async fn ready(State(site): State<Shared>) -> Result<Response, Refusal> {
    let answer = timeout(PATIENCE, site.dispatcher.store().ping()).await;
    answer.map_err(Fault::unavailable)?.map_err(Fault::unavailable)?;
    Ok(alive().await)
}

/// Metrics matter most when the database is down, so then the gauges keep their last values.
pub(crate) async fn metrics(State(site): State<Shared>) -> impl IntoResponse {
    if let Ok(Ok(stats)) = timeout(PATIENCE, site.dispatcher.store().stats()).await {
        stats.record_metrics();
    }
    ([(CONTENT_TYPE, PROMETHEUS)], site.metrics.as_ref().map(|render| render()).unwrap_or_default())
}
