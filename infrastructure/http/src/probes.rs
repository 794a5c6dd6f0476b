//! What load balancers and monitors ask for.

use std::fmt::Write;
use std::time::Duration;

use axum::extract::{Request, State};
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use ladework_bus::Fault;
use ladework_bus::ports::Stats;
use tokio::time::timeout;

use crate::site::Shared;
use crate::{Refusal, body, guard};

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
pub(crate) async fn metrics(
    State(site): State<Shared>,
    request: Request,
) -> Result<Response, Refusal> {
    let caller = guard::require_operator(&site, &request, "the metrics")?;
    let stats = timeout(PATIENCE, site.dispatcher.ledger(&caller)?.stats()).await;
    let text = if caller.tenant().is_some() {
        of_tenant(&stats.map_err(Fault::unavailable)??)
    } else {
        stats.iter().flatten().for_each(Stats::record_metrics);
        site.metrics.as_ref().map(|render| render()).unwrap_or_default()
    };
    Ok(([(CONTENT_TYPE, PROMETHEUS)], text).into_response())
}

/// The process's counters are of all tenants together, so one tenant is shown only its queue.
fn of_tenant(stats: &Stats) -> String {
    let mut text = "# TYPE ladework_queue_depth gauge\n".to_owned();
    for (state, depth) in stats.depths() {
        // Writing to a string cannot fail.
        let _ = writeln!(text, "ladework_queue_depth{{state=\"{state}\"}} {depth}");
    }
    let (name, oldest) = ("ladework_queue_oldest_seconds", stats.oldest_pending_seconds);
    format!("{text}# TYPE {name} gauge\n{name} {}\n", oldest.unwrap_or_default())
}
