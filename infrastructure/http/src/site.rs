//! What every handler shares.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use axum::extract::{FromRequestParts, NestedPath, Path};
use axum::http::request::Parts;
use ladework_bus::{Caller, Dispatcher};
use serde::de::DeserializeOwned;

use crate::callers::Callers;
use crate::console::Drafts;
use crate::{Limits, PublicUrl, Refusal};

pub(crate) type Shared = Arc<Site>;

pub(crate) struct Site {
    pub(crate) dispatcher: Dispatcher,
    /// The same with the internal commands, for the console.
    pub(crate) operated: Dispatcher,
    pub(crate) title: String,
    pub(crate) version: String,
    pub(crate) callers: Callers,
    /// Whether it is a router in the hands of an application, and not a server of its own.
    pub(crate) is_mounted: bool,
    /// The caller when there are no tokens. It has a name, since the unnamed one is the program.
    pub(crate) local: Caller,
    pub(crate) hosts: Vec<String>,
    pub(crate) public_url: Option<PublicUrl>,
    pub(crate) limits: Limits,
    pub(crate) in_flight: AtomicUsize,
    pub(crate) metrics: Option<Box<dyn Fn() -> String + Send + Sync>>,
    /// Which of the operators may open the console.
    pub(crate) operators: Box<dyn Fn(&Caller) -> bool + Send + Sync>,
    pub(crate) drafts: Drafts,
    /// Paths of their own, each with the name of the query that answers it.
    pub(crate) query_paths: Vec<(&'static str, &'static str)>,
}

impl Site {
    pub(crate) fn new(dispatcher: &Dispatcher) -> Self {
        Self {
            operated: dispatcher.for_operators(),
            dispatcher: dispatcher.for_callers(),
            title: "Ladework".to_owned(),
            version: "0".to_owned(),
            callers: Callers::default(),
            is_mounted: true,
            local: Caller::read_write("local"),
            hosts: Vec::new(),
            public_url: None,
            limits: Limits::default(),
            in_flight: AtomicUsize::new(0),
            metrics: None,
            operators: Box::new(|_| true),
            drafts: Drafts::default(),
            query_paths: Vec::new(),
        }
    }
}

/// What links start with: the proxy's path, and that which the router is nested under. It has no
/// slash at its end.
pub(crate) struct Base(String);

impl Base {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromRequestParts<Shared> for Base {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, site: &Shared) -> Result<Self, Infallible> {
        let public = site.public_url.as_ref().map_or("", PublicUrl::path);
        let nested = parts.extensions.get().map_or("", NestedPath::as_str);
        Ok(Self([public, nested.trim_end_matches('/')].concat()))
    }
}

/// A path's placeholders. One that cannot be read names nothing that exists.
pub(crate) struct Segments<T>(pub(crate) T);

impl<S: Send + Sync, T: DeserializeOwned + Send> FromRequestParts<S> for Segments<T> {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Refusal> {
        match Path::from_request_parts(parts, state).await {
            Ok(Path(segments)) => Ok(Self(segments)),
            Err(_) => Err(Refusal::rejected("not_found", "a name or id in this path is not valid")),
        }
    }
}
