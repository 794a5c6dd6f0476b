//! What the label service's replies mean. A doubt is always a fault, never a refusal: a fault is
//! tried again under the same key, so a label that was bought is not lost.

use std::error::Error;
use std::time::{Duration, SystemTime};

use ladework_bus::{Failure, Fault, Json, Outcome};
use ladework_model::REDACTED;
use reqwest::{Response, StatusCode};
use shop_domain::fulfilment::Label;

/// A label's reply has a few hundred bytes.
const LONGEST_BODY: usize = 1 << 20;
const LONGEST_QUOTE: usize = 200;

/// The body of a 2xx, or why it cannot be read.
pub(super) struct Reply(Result<Json, String>);

impl Reply {
    pub(super) async fn read(
        sent: reqwest::Result<Response>,
        token: Option<&str>,
    ) -> Outcome<Self> {
        let response = sent.map_err(|error| {
            Fault::new(format_args!("the label service gave no answer: {}", causes(error)))
        })?;
        let (status, pause) = (response.status(), retry_after(&response));
        let body = body(response).await.map(|text| match token {
            Some(token) => text.replace(token, REDACTED),
            None => text,
        });
        if status.is_success() {
            let not_json = |text: &str| format!("is not JSON: {}", quote(text));
            return Ok(Self(
                body.and_then(|text| serde_json::from_str(&text).map_err(|_| not_json(&text))),
            ));
        }
        let said = body.ok().map(|text| explanation(&text)).filter(|said| !said.is_empty());
        let said = said.map(|said| format!(": {said}")).unwrap_or_default();
        let is_passing =
            matches!(status, StatusCode::REQUEST_TIMEOUT | StatusCode::TOO_MANY_REQUESTS);
        if status.is_client_error() && !is_passing {
            let detail = format!("the label service refused with {status}{said}");
            return Err(Failure::rejected("label_refused", detail));
        }
        let why = format!("the label service answered {status}{said}");
        Err(pause.map_or_else(|| Fault::new(&why), |pause| Fault::try_later(pause, &why)).into())
    }

    /// Anything with an id is a label. Whether it can be used is for the domain to say.
    pub(super) fn label(self) -> Result<Label, Fault> {
        let unreadable = |why: &str| Fault::new(format_args!("the label service's reply {why}"));
        let json = self.0.map_err(|why| unreadable(&why))?;
        let text = |field: &str| match &json[field] {
            Json::String(text) if !text.contains('\0') => Some(text.clone()),
            Json::Number(number) => Some(number.to_string()),
            _ => None,
        };
        // A URL cannot have these two as a segment, so such a label could not be voided.
        let id = text("label_id").filter(|id| !matches!(id.as_str(), "." | ".."));
        let id = id.and_then(|id| id.parse().ok());
        let id = id.ok_or_else(|| {
            unreadable(&format!("has no usable label_id: {}", quote(&json.to_string())))
        })?;
        let short = |field| text(field).map(|text| text.chars().take(LONGEST_QUOTE).collect());
        Ok(Label::new(id, short("carrier"), short("tracking_number")))
    }
}

async fn body(mut response: Response) -> Result<String, String> {
    let mut bytes = Vec::new();
    while let Some(chunk) =
        response.chunk().await.map_err(|error| format!("broke off: {}", causes(error)))?
    {
        if bytes.len() + chunk.len() > LONGEST_BODY {
            return Err("is larger than 1 MiB".to_owned());
        }
        bytes.extend_from_slice(&chunk);
    }
    Ok(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned())
}

/// In seconds, or as a date.
fn retry_after(response: &Response) -> Option<Duration> {
    let header = response.headers().get("Retry-After")?.to_str().ok()?.trim();
    let seconds = header.parse().ok().and_then(|it| Duration::try_from_secs_f64(it).ok());
    let date = || httpdate::parse_http_date(header).ok();
    seconds.or_else(|| Some(date()?.duration_since(SystemTime::now()).unwrap_or_default()))
}

/// The sentence in an error's JSON, or else the start of its text.
fn explanation(text: &str) -> String {
    let json: Json = serde_json::from_str(text).unwrap_or_default();
    let sentence =
        ["detail", "message", "error"].into_iter().find_map(|field| json[field].as_str());
    quote(sentence.unwrap_or(text))
}

/// A stranger's text, short and on one line.
fn quote(text: &str) -> String {
    let shown = text.trim().chars().take(LONGEST_QUOTE);
    shown.map(|next| if next.is_control() { ' ' } else { next }).collect()
}

fn causes(error: reqwest::Error) -> String {
    let error = error.without_url();
    let all = std::iter::successors(Some(&error as &dyn Error), |&error| error.source());
    all.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}
