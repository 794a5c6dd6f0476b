//! Who a request is from.

use std::time::SystemTime;

use axum::http::header::AUTHORIZATION;
use axum::http::{HeaderMap, StatusCode};
use ladework_bus::Caller;

use crate::sign_ins::SignIns;
use crate::{Refusal, Tokens};

/// All the ways in which a server knows its callers.
#[derive(Default)]
pub(crate) struct Callers {
    pub(crate) tokens: Tokens,
    #[cfg(feature = "jwt")]
    pub(crate) jwts: Option<crate::Jwts>,
    pub(crate) sign_ins: SignIns,
}

/// A caller that has shown a secret.
#[derive(Clone)]
pub(crate) struct Proven {
    pub(crate) caller: Caller,
    /// When that secret runs out, if it does.
    pub(crate) until: Option<SystemTime>,
}

impl Callers {
    /// Whether a request must say who it is from.
    pub(crate) fn are_demanded(&self) -> bool {
        #[cfg(feature = "jwt")]
        if self.jwts.is_some() {
            return true;
        }
        !self.tokens.is_empty()
    }

    /// The caller whose bearer token or cookie these headers carry.
    pub(crate) async fn of_request(&self, headers: &HeaderMap) -> Result<Caller, Refusal> {
        match bearer(headers) {
            Some(secret) => Ok(self.of_secret(secret).await?.caller),
            None => self.sign_ins.caller(headers).ok_or_else(unknown),
        }
    }

    #[cfg_attr(not(feature = "jwt"), expect(clippy::unused_async))]
    pub(crate) async fn of_secret(&self, secret: &str) -> Result<Proven, Refusal> {
        if let Some(caller) = self.tokens.caller(secret) {
            return Ok(Proven { caller: caller.clone(), until: None });
        }
        #[cfg(feature = "jwt")]
        if let (Some(jwts), 3) = (&self.jwts, secret.split('.').count()) {
            return jwts.prove(secret).await;
        }
        Err(unknown())
    }
}

fn unknown() -> Refusal {
    let detail = "send a valid token, as Authorization: Bearer SECRET";
    Refusal::new(StatusCode::UNAUTHORIZED, "unauthorized", detail)
}

fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, secret) = headers.get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| secret.trim())
}
