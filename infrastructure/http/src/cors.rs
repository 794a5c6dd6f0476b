//! Lets the pages of chosen origins call the API. The console is never among what they can call.

use std::time::Duration;

use axum::extract::Request;
use axum::http::HeaderValue;
use axum::http::header::{LOCATION, ORIGIN, RETRY_AFTER, WWW_AUTHENTICATE};
use axum::{Extension, Router};
use tower_http::cors::{AllowHeaders, AllowMethods, AllowOrigin, CorsLayer};

use crate::Origin;
use crate::commands::{COMMAND_ID, PREFERENCE_APPLIED, REPLAYED};

/// In the extensions of a request to a route that these origins may call.
#[derive(Clone)]
struct Invited(std::sync::Arc<[HeaderValue]>);

/// Credentials are not granted, so a page cannot borrow an operator's cookie. Any method or header
/// may be asked for, since routes and sign-ins of an application's own have theirs.
pub(crate) fn invite(origins: &[Origin], routes: Router) -> Router {
    if origins.is_empty() {
        return routes;
    }
    let origins: Vec<HeaderValue> = origins.iter().flat_map(|it| it.as_str().parse()).collect();
    let cors = CorsLayer::new()
        .allow_origin(AllowOrigin::list(origins.clone()))
        .allow_methods(AllowMethods::mirror_request())
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers([
            COMMAND_ID,
            REPLAYED,
            PREFERENCE_APPLIED,
            LOCATION,
            RETRY_AFTER,
            WWW_AUTHENTICATE,
        ])
        .max_age(Duration::from_hours(2));
    routes.layer(Extension(Invited(origins.into()))).layer(cors)
}

pub(crate) fn is_invited(request: &Request) -> bool {
    let found = request.extensions().get().zip(request.headers().get(ORIGIN));
    found.is_some_and(|(Invited(origins), origin)| origins.contains(origin))
}
