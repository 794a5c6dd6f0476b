//! The label service, over HTTP.

mod reply;

use std::sync::OnceLock;

use async_trait::async_trait;
use ladework_bus::{Attempt, Fault, Json, Outcome};
use reqwest::{Client, Url, redirect};
use serde_json::json;
use shop_application::fulfilment::{BuyLabel, Labels, VoidLabel};
use shop_domain::fulfilment::Label;

use self::reply::Reply;

/// A label service at a URL. The calls set the limits on time and on open requests.
pub struct HttpLabels {
    url: String,
    token: Option<String>,
    /// Made on first use, since it reads the system's certificates.
    client: OnceLock<Result<Client, Fault>>,
}

impl HttpLabels {
    /// The service at `url`, which is given `token` as a bearer token.
    pub fn new(url: impl Into<String>, token: Option<String>) -> Self {
        Self { url: url.into(), token, client: OnceLock::new() }
    }

    /// The service that `SHOP_LABELS_URL` names, if any, with `SHOP_LABELS_TOKEN`.
    pub fn from_env() -> Option<Self> {
        let variable = |name| {
            let value = std::env::var_os(name)?;
            Some(value.to_string_lossy().trim().to_owned()).filter(|value| !value.is_empty())
        };
        Some(Self::new(variable("SHOP_LABELS_URL")?, variable("SHOP_LABELS_TOKEN")))
    }

    async fn post(&self, path: &[&str], body: &Json, attempt: &Attempt) -> Outcome<Reply> {
        let client = self.client.get_or_init(client).clone()?;
        let mut request = client
            .post(self.endpoint(path)?)
            .header("Idempotency-Key", attempt.key())
            .header("traceparent", attempt.traceparent())
            .header("Content-Type", "application/json")
            .header("Accept", "application/json")
            .body(body.to_string());
        if let Some(token) = &self.token {
            request = request.bearer_auth(token);
        }
        Reply::read(request.send().await, self.token.as_deref()).await
    }

    fn endpoint(&self, path: &[&str]) -> Result<Url, Fault> {
        let unusable = || Fault::new("SHOP_LABELS_URL must be an http:// or https:// URL");
        let url = Url::parse(&self.url).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let mut url = url.ok_or_else(unusable)?;
        url.path_segments_mut().map_err(|()| unusable())?.pop_if_empty().extend(path);
        Ok(url)
    }
}

fn client() -> Result<Client, Fault> {
    // It fails only if the program has chosen another, which will do as well.
    #[allow(deprecated, reason = "ring has no post-quantum key exchange, but builds in seconds")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    // A redirect would turn the POST into a GET, or take the token to another host.
    Client::builder().redirect(redirect::Policy::none()).build().map_err(Fault::new)
}

#[async_trait]
impl Labels for HttpLabels {
    async fn buy(&self, call: &BuyLabel, attempt: &Attempt) -> Outcome<Label> {
        let body = json!({"order_id": call.order_id(), "ship_to": call.ship_to()});
        Ok(self.post(&["labels"], &body, attempt).await?.label()?)
    }

    async fn void(&self, call: &VoidLabel, attempt: &Attempt) -> Outcome<()> {
        self.post(&["labels", call.label_id().as_str(), "void"], &json!({}), attempt)
            .await
            .map(drop)
    }
}

/// Leaves out the token, and the URL, which may hold a password.
impl std::fmt::Debug for HttpLabels {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("HttpLabels").finish_non_exhaustive()
    }
}
