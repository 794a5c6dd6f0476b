//! Reading requests' bodies within the limits, and writing JSON ones.

use std::time::Duration;

use axum::body::{Body, BodyDataStream, HttpBody};
use axum::extract::Request;
use axum::http::header::{CONTENT_TYPE, EXPECT};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::response::Response;
use futures_util::StreamExt;
use tokio::time::timeout;

use crate::{Limits, Refusal};

pub(crate) const JSON: &str = "application/json";

/// How long the rest of a refused body is read and thrown away.
const LINGER: Duration = Duration::from_secs(5);

/// The body of a request that says it is JSON. A page cannot say so to another site without a
/// preflight, which is never granted.
pub(crate) async fn read_json(request: Request, limits: &Limits) -> Result<String, Refusal> {
    if !is_json(request.headers()) {
        discard(request);
        let detail = format!("the body must be JSON, sent with Content-Type: {JSON}");
        let status = StatusCode::UNSUPPORTED_MEDIA_TYPE;
        return Err(Refusal::new(status, "unsupported_media_type", detail));
    }
    let text = read_text(request, limits).await?;
    Ok(text.strip_prefix('\u{feff}').map(str::to_owned).unwrap_or(text))
}

pub(crate) async fn read_text(request: Request, limits: &Limits) -> Result<String, Refusal> {
    let declared = request.body().size_hint().lower();
    if declared > limits.body_bytes as u64 {
        discard(request);
        return Err(too_large(limits));
    }
    let chunks = request.into_body().into_data_stream();
    let bytes = timeout(limits.read_timeout, collect(chunks, limits)).await.map_err(|_| {
        let detail = format!("the body did not arrive within {:?}", limits.read_timeout);
        Refusal::new(StatusCode::REQUEST_TIMEOUT, "request_timeout", detail)
    })??;
    String::from_utf8(bytes).map_err(|error| {
        let place = error.utf8_error().valid_up_to() + 1;
        Refusal::rejected("malformed", format!("the body must be UTF-8, and byte {place} is not"))
    })
}

async fn collect(mut chunks: BodyDataStream, limits: &Limits) -> Result<Vec<u8>, Refusal> {
    let mut bytes = Vec::new();
    while let Some(chunk) = chunks.next().await {
        let chunk = chunk.map_err(|_| Refusal::rejected("malformed", "the body was cut short"))?;
        if bytes.len() + chunk.len() > limits.body_bytes {
            linger(chunks);
            return Err(too_large(limits));
        }
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}

/// Lets go of a request that is refused unread.
pub(crate) fn discard(request: Request) {
    // A client that expects `100 Continue` has sent nothing yet, and reading would invite it to.
    if !request.body().is_end_stream() && !request.headers().contains_key(EXPECT) {
        linger(request.into_body().into_data_stream());
    }
}

/// Closing a socket with unread data resets it, and the client would never see its refusal.
fn linger(mut chunks: BodyDataStream) {
    tokio::spawn(timeout(LINGER, async move { while let Some(Ok(_)) = chunks.next().await {} }));
}

fn too_large(limits: &Limits) -> Refusal {
    let detail = format!("the body is longer than the limit of {} bytes", limits.body_bytes);
    Refusal::rejected("too_large", detail)
}

fn is_json(headers: &HeaderMap) -> bool {
    let declared = headers.get(CONTENT_TYPE).and_then(|value| value.to_str().ok());
    let essence = declared.and_then(|text| text.split(';').next()).unwrap_or_default().trim();
    essence.eq_ignore_ascii_case(JSON)
        || essence.starts_with("application/") && essence.ends_with("+json")
}

pub(crate) fn json(text: impl Into<Body>) -> Response {
    let mut response = Response::new(text.into());
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(JSON));
    response
}
