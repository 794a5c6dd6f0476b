//! `GET` and `POST /queries/{name}`, and queries at paths of their own.

use axum::Extension;
use axum::body::HttpBody;
use axum::extract::{RawQuery, Request, State};
use axum::response::Response;
use axum::routing::{MethodRouter, get};
use ladework_bus::{Caller, Json, Payload};

use crate::site::{Segments, Shared};
use crate::{Refusal, body, fields};

/// A `POST` without a body is read as a `GET` is.
pub(crate) async fn ask(
    State(site): State<Shared>,
    Segments(name): Segments<String>,
    Extension(caller): Extension<Caller>,
    request: Request,
) -> Result<Response, Refusal> {
    let answer = if request.method().is_safe() || request.body().is_end_stream() {
        let fields = Json::Object(fields::tree(request.uri().query())?);
        site.dispatcher.ask(&name, Payload::Lenient(&fields), &caller).await?
    } else if request.uri().query().is_some_and(|query| !query.is_empty()) {
        body::discard(request);
        let detail = "send the fields in the body or in the query string, not in both";
        return Err(Refusal::rejected("malformed", detail));
    } else {
        let payload = body::read_json(request, &site.limits).await?;
        site.dispatcher.ask(&name, Payload::Json(&payload), &caller).await?
    };
    Ok(body::json(answer))
}

pub(crate) fn at_path(name: &'static str) -> MethodRouter<Shared> {
    get(
        async move |State(site): State<Shared>,
                    Segments(segments): Segments<Vec<(String, String)>>,
                    Extension(caller): Extension<Caller>,
                    RawQuery(query): RawQuery| {
            let mut fields = fields::tree(query.as_deref())?;
            // Of a field that is given twice the last counts, and that must be the path's.
            for (field, value) in segments {
                fields.shift_remove(&field);
                fields.insert(field, value.into());
            }
            let fields = Json::Object(fields);
            let answer = site.dispatcher.ask(name, Payload::Lenient(&fields), &caller).await?;
            Ok::<_, Refusal>(body::json(answer))
        },
    )
}

/// The names in braces.
pub(crate) fn placeholders(path: &str) -> impl Iterator<Item = &str> {
    path.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0))
}
