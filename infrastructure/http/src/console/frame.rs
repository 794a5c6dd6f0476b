//! What surrounds every page.

use std::collections::BTreeMap;

use askama::Template;
use axum::extract::FromRequestParts;
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::Html;
use ladework_bus::{Caller, Fault, Problem};

use crate::site::{Base, Shared};
use crate::{Refusal, fields};

pub(super) type Page = Result<Html<String>, Refusal>;

pub(super) fn render(page: &impl Template) -> Page {
    Ok(Html(page.render().map_err(Fault::new)?))
}

pub(super) struct Frame {
    pub(super) site: Shared,
    /// What every link starts with.
    pub(super) base: String,
    /// Known once the request has passed the guard.
    pub(super) caller: Option<Caller>,
}

#[derive(Template)]
#[template(path = "refusal.html")]
struct RefusalPage<'a> {
    frame: &'a Frame,
    problem: &'a Problem,
}

#[derive(Template)]
#[template(path = "sign_in.html")]
struct SignInPage<'a> {
    frame: &'a Frame,
    problem: &'a Problem,
}

impl Frame {
    pub(super) fn home(&self) -> &str {
        if self.base.is_empty() { "/" } else { &self.base }
    }

    pub(super) fn may_write(&self) -> bool {
        self.caller.as_ref().is_some_and(Caller::may_write)
    }

    pub(super) fn refusal(&self, refusal: &Refusal) -> Page {
        let (frame, problem) = (self, refusal.problem());
        match refusal.status() {
            StatusCode::UNAUTHORIZED => render(&SignInPage { frame, problem }),
            _ => render(&RefusalPage { frame, problem }),
        }
    }
}

impl FromRequestParts<Shared> for Frame {
    type Rejection = std::convert::Infallible;

    async fn from_request_parts(parts: &mut Parts, site: &Shared) -> Result<Self, Self::Rejection> {
        let base = Base::from_request_parts(parts, site).await?.as_str().to_owned();
        Ok(Self { site: site.clone(), base, caller: parts.extensions.get().cloned() })
    }
}

/// A page's query string.
pub(super) struct Parameters(BTreeMap<String, String>);

impl Parameters {
    /// The value without the spaces around it, unless that leaves nothing.
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(|value| value.trim()).filter(|value| !value.is_empty())
    }
}

impl<S: Sync> FromRequestParts<S> for Parameters {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Refusal> {
        fields::pairs(parts.uri.query().unwrap_or_default()).collect::<Result<_, _>>().map(Self)
    }
}
