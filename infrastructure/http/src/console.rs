//! The operator's console: pages that are rendered here and run no script.

mod answer;
mod chart;
mod command;
mod diagram;
mod drafts;
mod form;
mod frame;
mod overview;
mod records;
mod search;
mod send;
mod sign_in;
mod subjects;
mod text;
mod timeline;
mod watched;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::header::{CONTENT_LENGTH, CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::http::header::{ORIGIN, REFERRER_POLICY, REFRESH};
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{any, get, post};

pub(crate) use self::drafts::Drafts;
use self::frame::Frame;
use crate::site::{Base, Shared};
use crate::{Refusal, api, body, guard};

/// Should escaping ever fail, what got through could neither run nor load anything.
const POLICY: &str = "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; \
                      base-uri 'none'; frame-ancestors 'none'";

pub(crate) fn routes(site: &Shared) -> Router<Shared> {
    let file = |kind, content: &'static str| get(async move || ([(CONTENT_TYPE, kind)], content));
    let style = include_str!("../templates/style.css");
    Router::new()
        .route("/", get(overview::show))
        .route("/console/commands", get(search::show))
        .route("/console/commands/{id}", get(command::show))
        .route("/console/commands/{id}/retry", post(command::retry))
        .route("/console/commands/{id}/discard", post(command::discard))
        .route("/console/resume", post(command::resume))
        .route("/console/timeline", get(timeline::show))
        .route("/console/statuses", get(diagram::show))
        .route("/console/send", get(send::list))
        .route("/console/send/{name}", get(send::show).post(send::submit))
        .route_layer(from_fn_with_state(site.clone(), require_operator))
        .route_layer(from_fn_with_state(site.clone(), guard::protect))
        .route("/console/sign-in", post(sign_in::enter))
        .route("/console/sign-out", post(sign_in::leave))
        .route("/console/style.css", file("text/css; charset=utf-8", style))
        .route("/console/icon.svg", file("image/svg+xml", include_str!("../templates/icon.svg")))
        .route("/console", get(go_home))
        .route("/console/", get(go_home))
        .route("/console/{*unknown}", any(no_page))
        .method_not_allowed_fallback(api::wrong_method)
        .route_layer(from_fn_with_state(site.clone(), for_browsers))
}

async fn go_home(frame: Frame) -> Redirect {
    Redirect::to(frame.home())
}

async fn no_page() -> Refusal {
    Refusal::rejected("not_found", "The console has no page at this address.")
}

async fn require_operator(
    State(site): State<Shared>,
    request: Request,
    next: Next,
) -> Result<Response, Refusal> {
    let caller = guard::require_operator(&site, &request, "the console")?;
    if !(site.operators)(&caller) {
        let name = caller.name().unwrap_or("this caller");
        return Err(Refusal::rejected("forbidden", format!("{name} may not open the console")));
    }
    Ok(next.run(request).await)
}

/// Takes forms only from the console's own pages, and shows refusals as pages.
async fn for_browsers(
    State(site): State<Shared>,
    base: Base,
    request: Request,
    next: Next,
) -> Response {
    let mut frame = Frame::new(site, &base, request.extensions());
    frame.wanted = sign_in::wanted(&frame, request.method(), request.uri());
    let query = request.uri().query().unwrap_or_default();
    let reloads = query.split('&').any(|pair| matches!(pair, "live=1" | "retried=1"));
    // Any page can post a form, so here `Origin` must be present. Its value has been checked.
    let mut response = if request.method().is_safe() || request.headers().contains_key(ORIGIN) {
        next.run(request).await
    } else {
        body::discard(request);
        let detail = "the console takes forms only from its own pages; scripts use /commands";
        Refusal::new(StatusCode::FORBIDDEN, "cross_origin", detail).into_response()
    };
    if let Some(refusal) = response.extensions_mut().remove::<Refusal>() {
        let (mut head, _) = response.into_parts();
        head.headers.remove(CONTENT_LENGTH);
        head.headers.remove(CONTENT_TYPE);
        // A page that reloads itself must outlast a failure.
        if reloads && head.status.is_server_error() {
            head.headers.insert(REFRESH, HeaderValue::from_static("5"));
            frame.reloads = true;
        }
        response = (head, frame.refusal(&refusal)).into_response();
    }
    let headers = response.headers_mut();
    headers.insert(CONTENT_SECURITY_POLICY, HeaderValue::from_static(POLICY));
    headers.insert(REFERRER_POLICY, HeaderValue::from_static("same-origin"));
    response
}
