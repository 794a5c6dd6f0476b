//! Failures as RFC 9457 responses.

use axum::http::header::{CONTENT_TYPE, RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use ladework_bus::{Failure, Fault, Problem};
use ladework_model::ReadError;

pub(crate) const PROBLEM_JSON: &str = "application/problem+json";

/// An error response. In a handler of your own, `?` makes one of the bus's [`Failure`].
///
/// A rejection is sent as its problem object. A fault is logged, and the caller learns only that
/// there was one.
#[derive(Debug, Clone)]
pub struct Refusal {
    status: StatusCode,
    problem: Problem,
}

impl Refusal {
    /// A refusal with a `snake_case` code for programs and a sentence for people.
    pub fn new(status: StatusCode, code: &str, detail: impl Into<String>) -> Self {
        Self { status, problem: Problem::new(code, detail) }
    }

    /// A refusal with the status that belongs to its code.
    pub(crate) fn rejected(code: &str, detail: impl Into<String>) -> Self {
        Problem::new(code, detail).into()
    }

    /// The response's status.
    pub fn status(&self) -> StatusCode {
        self.status
    }

    /// The response's body.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }
}

impl From<Problem> for Refusal {
    fn from(problem: Problem) -> Self {
        let status = match problem.code() {
            "malformed" => StatusCode::BAD_REQUEST,
            "forbidden" => StatusCode::FORBIDDEN,
            "not_found" | "unknown_message" => StatusCode::NOT_FOUND,
            "too_large" => StatusCode::PAYLOAD_TOO_LARGE,
            "invalid_input" => StatusCode::UNPROCESSABLE_ENTITY,
            _ => StatusCode::CONFLICT,
        };
        Self { status, problem }
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        tracing::error!(fault = fault.to_string(), "a request failed");
        if fault.is_unavailable() {
            let detail = "the database is not available; try again shortly";
            Self::new(StatusCode::SERVICE_UNAVAILABLE, "unavailable", detail)
        } else {
            let detail = "something went wrong in the server; its log has the cause";
            Self::new(StatusCode::INTERNAL_SERVER_ERROR, "internal_error", detail)
        }
    }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Rejected(problem) => problem.into(),
            Failure::Fault(fault) => fault.into(),
        }
    }
}

impl From<ReadError> for Refusal {
    fn from(error: ReadError) -> Self {
        match error {
            ReadError::Invalid(violations) => Problem::of(&violations).into(),
            ReadError::Malformed(detail) => Self::rejected("malformed", detail),
            ReadError::Sealed(why) => Fault::new(why).into(),
        }
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        // A problem holds only text, which always serializes.
        let body = serde_json::to_string(&self.problem).unwrap_or_default();
        let mut response = (self.status, body).into_response();
        let headers = response.headers_mut();
        headers.insert(CONTENT_TYPE, HeaderValue::from_static(PROBLEM_JSON));
        if self.status == StatusCode::UNAUTHORIZED {
            headers.insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        } else if self.status == StatusCode::SERVICE_UNAVAILABLE {
            headers.insert(RETRY_AFTER, HeaderValue::from_static("1"));
        }
        // The console finds it there, and shows it as a page.
        response.extensions_mut().insert(self);
        response
    }
}
