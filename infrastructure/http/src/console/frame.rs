//! What surrounds every page.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use askama::Template;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{Extensions, StatusCode};
use axum::response::Html;
use ladework_bus::ports::{Ledger, Stats};
use ladework_bus::{Caller, Fault, Problem, Subject};

use crate::site::{Base, Shared};
use crate::{Refusal, fields};

/// A page does without its warning about the queue rather than wait longer than this.
const PATIENCE: Duration = Duration::from_secs(2);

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
    /// The commands that the caller may see. A page gets here only through the guard.
    pub(super) ledger: Arc<dyn Ledger>,
    /// The queue, if the database told in time.
    pub(super) stats: Option<Stats>,
    /// Where to go after signing in.
    pub(super) wanted: String,
    /// Whether a refusal's page reloads itself.
    pub(super) reloads: bool,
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
    pub(super) fn new(site: Shared, base: &Base, extensions: &Extensions) -> Self {
        let (base, caller) = (base.as_str().to_owned(), extensions.get().cloned());
        let ledger = site.operated.store().clone();
        Self { site, base, caller, ledger, stats: None, wanted: String::new(), reloads: false }
    }

    /// How many commands are due, if no worker is there to run them.
    pub(super) fn unattended(&self) -> Option<u64> {
        self.stats.as_ref().filter(|it| it.workers == 0 && it.pending > 0).map(|it| it.pending)
    }

    pub(super) fn home(&self) -> &str {
        if self.base.is_empty() { "/" } else { &self.base }
    }

    pub(super) fn tenant(&self) -> Option<&str> {
        self.caller.as_ref()?.tenant()
    }

    /// A subject as it was typed. A tenant's operator can name only that tenant's.
    pub(super) fn subject(&self, typed: &str) -> Subject {
        let subject = Subject::from(typed);
        if self.tenant().is_some() { subject.within(self.tenant()) } else { subject }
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
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, site: &Shared) -> Result<Self, Refusal> {
        let Ok(base) = Base::from_request_parts(parts, site).await;
        let mut frame = Self::new(site.clone(), &base, &parts.extensions);
        if let Some(caller) = &frame.caller {
            frame.ledger = site.operated.ledger(caller)?;
        }
        if parts.method.is_safe() && frame.caller.is_some() {
            let stats = tokio::time::timeout(PATIENCE, frame.ledger.stats()).await;
            frame.stats = stats.ok().and_then(Result::ok);
        }
        Ok(frame)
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
