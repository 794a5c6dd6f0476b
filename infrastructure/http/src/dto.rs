//! DTOs in routes of your own.

use axum::extract::{FromRequest, Request};
use axum::response::{IntoResponse, Response};
use chrono::Utc;
use ladework_bus::Fault;
use ladework_model::{Input, Json, Output, Reading, Writing};

use crate::{Limits, Refusal, body, fields};

/// A value that was read through its rules, or one to be written in its API form.
///
/// As an extractor it reads the query string of a `GET`, and the JSON body of a `POST`, `PUT`,
/// `PATCH` or `DELETE`. It refuses as the bus's own routes do, with every violation at once. It
/// works in any router, and follows the [`Limits`] in the request's extensions if there are any.
///
/// ```
/// use axum::{Router, routing::post};
/// use ladework_http::Dto;
///
/// async fn total(Dto(counts): Dto<Vec<u16>>) -> Dto<u64> {
///     Dto(counts.into_iter().map(u64::from).sum())
/// }
///
/// let app: Router = Router::new().route("/total", post(total));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Dto<T>(pub T);

impl<T: Input, S: Sync> FromRequest<S> for Dto<T> {
    type Rejection = Refusal;

    async fn from_request(request: Request, _: &S) -> Result<Self, Refusal> {
        let reading = Reading::api().at(Utc::now());
        if request.method().is_safe() {
            let fields = Json::Object(fields::tree(request.uri().query())?);
            return Ok(Self(reading.lenient().from(&fields)?));
        }
        let limits: Limits = request.extensions().get().copied().unwrap_or_default();
        Ok(Self(reading.json(&body::read_json(request, &limits).await?)?))
    }
}

impl<T: Output> IntoResponse for Dto<T> {
    fn into_response(self) -> Response {
        match Writing::api().json(&self.0) {
            Ok(text) => body::json(text),
            Err(error) => Refusal::from(Fault::new(error)).into_response(),
        }
    }
}
