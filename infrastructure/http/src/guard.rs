//! What a request must pass before its handler runs.

mod cross_site;

use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use axum::extract::{NestedPath, Request, State};
use axum::http::header::{CACHE_CONTROL, X_CONTENT_TYPE_OPTIONS};
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use futures_util::FutureExt;
use ladework_bus::{Caller, Fault};

#[cfg(feature = "jwt")]
pub(crate) use self::cross_site::is_loopback;
use crate::site::{Shared, Site};
use crate::{Refusal, body};

/// Checks where a request comes from, who sent it, and that there is room for it.
pub(crate) async fn protect(
    State(site): State<Shared>,
    mut request: Request,
    next: Next,
) -> Response {
    let admitted = admit(&site, &mut request).await;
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

/// Marks a request whose caller nobody has named.
#[derive(Clone, Copy)]
struct Unnamed;

/// Leaves the request's [`Caller`] in its extensions.
async fn admit<'a>(site: &'a Site, request: &mut Request) -> Result<Seat<'a>, Refusal> {
    cross_site::check(site, request)?;
    if request.extensions().get::<Caller>().is_none() {
        let caller = if site.callers.are_demanded() {
            let headers = request.headers();
            site.callers.of_request(headers).await?
        } else {
            request.extensions_mut().insert(Unnamed);
            site.local.clone()
        };
        request.extensions_mut().insert(caller);
    }
    Seat::take(site)
}

/// Refuses `what` to all but operators. It comes after [`protect`].
pub(crate) fn require_operator(
    site: &Site,
    request: &Request,
    what: &str,
) -> Result<Caller, Refusal> {
    let extensions = request.extensions();
    // The application around it may let in all its customers.
    let is_inside = extensions.get::<NestedPath>().is_some() || !site.hosts.is_empty();
    let detail = match extensions.get::<Caller>() {
        _ if site.is_mounted && is_inside && extensions.get::<Unnamed>().is_some() => format!(
            "only operators may open {what}, and the application around this API has named no caller"
        ),
        Some(caller) if caller.is_operator() => return Ok(caller.clone()),
        caller => {
            let name = caller.and_then(Caller::name).unwrap_or("this caller");
            format!("{name} may not open {what}, which takes the claim operator")
        }
    };
    Err(Refusal::rejected("forbidden", detail))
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
