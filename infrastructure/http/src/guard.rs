//! What a request must pass before its handler runs.

mod cross_site;

use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use axum::extract::{Request, State};
use axum::http::header::{CACHE_CONTROL, X_CONTENT_TYPE_OPTIONS};
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use futures_util::FutureExt;
use ladework_bus::{Caller, Fault};

use crate::site::{Shared, Site};
use crate::{Refusal, body};

/// Checks where a request comes from, who sent it, and that there is room for it.
pub(crate) async fn protect(
    State(site): State<Shared>,
    mut request: Request,
    next: Next,
) -> Response {
    let admitted = cross_site::check(&site, &request)
        .and_then(|()| identify(&site, &mut request))
        .and_then(|()| Seat::take(&site));
    match admitted {
        Ok(_seat) => run(request, next).await,
        Err(refusal) => refuse(request, refusal),
    }
}

/// Checks only where a request comes from, for routes that need no token.
pub(crate) async fn check_site(
    State(site): State<Shared>,
    request: Request,
    next: Next,
) -> Response {
    match cross_site::check(&site, &request) {
        Ok(()) => run(request, next).await,
        Err(refusal) => refuse(request, refusal),
    }
}

async fn run(request: Request, next: Next) -> Response {
    let outcome = AssertUnwindSafe(next.run(request)).catch_unwind().await;
    let mut response =
        outcome.unwrap_or_else(|_| Refusal::from(Fault::new("a handler panicked")).into_response());
    let headers = response.headers_mut();
    headers.insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.entry(CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    response
}

fn refuse(request: Request, refusal: Refusal) -> Response {
    body::discard(request);
    refusal.into_response()
}

/// Leaves the request's [`Caller`] in its extensions.
fn identify(site: &Site, request: &mut Request) -> Result<(), Refusal> {
    if request.extensions().get::<Caller>().is_some() {
        return Ok(());
    }
    let anyone = site.tokens.is_empty().then_some(&site.local);
    let caller = anyone.or_else(|| site.tokens.caller(request.headers())).ok_or_else(|| {
        let detail = "send a valid token, as Authorization: Bearer SECRET";
        Refusal::new(StatusCode::UNAUTHORIZED, "unauthorized", detail)
    })?;
    request.extensions_mut().insert(caller.clone());
    Ok(())
}

/// One of the places for requests in progress. It is given back even if the client hangs up.
struct Seat<'a>(&'a AtomicUsize);

impl<'a> Seat<'a> {
    fn take(site: &'a Site) -> Result<Self, Refusal> {
        let limit = site.limits.concurrent_requests;
        let one_more = |taken| (taken < limit).then_some(taken + 1);
        if site.in_flight.fetch_update(Relaxed, Relaxed, one_more).is_ok() {
            return Ok(Self(&site.in_flight));
        }
        let detail = format!("{limit} requests are in progress, which is the limit; try again");
        Err(Refusal::new(StatusCode::SERVICE_UNAVAILABLE, "busy", detail))
    }
}

impl Drop for Seat<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Relaxed);
    }
}
