//! Keeps the pages of other sites away.
//!
//! A page can send to any address, and its `Origin` gives it away. It can also have its own name
//! resolve to this machine, which makes it the same origin; then `Host` gives it away.

use std::net::IpAddr;

use axum::extract::Request;
use axum::http::StatusCode;
use axum::http::header::{HOST, ORIGIN};
use axum::http::uri::Authority;
use ladework_model::excerpt;

use crate::site::Site;
use crate::{Refusal, cors};

pub(super) fn check(site: &Site, request: &Request) -> Result<(), Refusal> {
    let headers = request.headers();
    let host = match headers.get(HOST) {
        Some(host) => Some(host.to_str().unwrap_or_default()),
        None => request.uri().authority().map(Authority::as_str),
    };
    // Browsers always name a host, so a request without one is from no page.
    if let Some(host) = host.filter(|host| !answers_to(site, without_port(host))) {
        let detail = format!(
            "this server does not answer to the name {:?}; use localhost, or have that host allowed",
            excerpt(host)
        );
        return Err(Refusal::new(StatusCode::FORBIDDEN, "unknown_host", detail));
    }
    let Some(origin) = headers.get(ORIGIN).filter(|_| !cors::is_invited(request)) else {
        return Ok(());
    };
    let origin = origin.to_str().unwrap_or_default();
    let mut own = site.hosts.iter().map(String::as_str).chain(host);
    match origin.split_once("://") {
        Some(("http" | "https", page)) if own.any(|own| own.eq_ignore_ascii_case(page)) => Ok(()),
        _ => {
            let detail = format!("a page from {:?} may not call this server", excerpt(origin));
            Err(Refusal::new(StatusCode::FORBIDDEN, "cross_origin", detail))
        }
    }
}

fn answers_to(site: &Site, name: &str) -> bool {
    let address = name.trim_matches(['[', ']']).parse::<IpAddr>();
    // A page that borrows a name has no token. An address is no name, and probes use one.
    let is_protected = site.callers.are_demanded() && (site.hosts.is_empty() || address.is_ok());
    is_protected
        || is_loopback(name)
        || site.hosts.iter().any(|allowed| without_port(allowed).eq_ignore_ascii_case(name))
}

pub(crate) fn is_loopback(name: &str) -> bool {
    let address = name.trim_matches(['[', ']']).parse::<IpAddr>();
    address.is_ok_and(|it| it.to_canonical().is_loopback())
        || name.eq_ignore_ascii_case("localhost")
}

fn without_port(host: &str) -> &str {
    match host.rsplit_once(':') {
        Some((name, port)) if port.bytes().all(|byte| byte.is_ascii_digit()) => name,
        _ => host,
    }
}
