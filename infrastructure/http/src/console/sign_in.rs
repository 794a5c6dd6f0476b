//! Trades a token for a cookie, since a browser cannot be told to send a bearer token.

use axum::extract::Request;
use axum::http::StatusCode;
use axum::http::header::{ORIGIN, SET_COOKIE};
use axum::response::{IntoResponse, Redirect, Response};

use super::frame::Frame;
use crate::tokens::COOKIE_NAME;
use crate::{Limits, Refusal, body, fields};

/// Anyone may post here, so the form is held to what a token needs.
const FORM_BYTES: usize = 4096;

pub(super) async fn enter(frame: Frame, request: Request) -> Result<Response, Refusal> {
    let origin = request.headers().get(ORIGIN);
    let is_https = origin.is_some_and(|origin| origin.as_bytes().starts_with(b"https:"));
    let limits = Limits { body_bytes: FORM_BYTES, ..frame.site.limits };
    let form = body::read_text(request, &limits).await?;
    let token = fields::pairs(&form).flatten().find(|(name, _)| name == "token");
    let cookie = token.and_then(|(_, secret)| frame.site.tokens.cookie_for(secret.trim()));
    let cookie = cookie.ok_or_else(|| {
        Refusal::new(StatusCode::UNAUTHORIZED, "unknown_token", "That token is not known here.")
    })?;
    Ok(go_home(&frame, &format!("{cookie}{}", if is_https { "; Secure" } else { "" })))
}

pub(super) async fn leave(frame: Frame) -> Response {
    go_home(&frame, "; Max-Age=0")
}

fn go_home(frame: &Frame, cookie: &str) -> Response {
    let home = frame.home();
    let cookie = format!("{COOKIE_NAME}={cookie}; Path={home}; HttpOnly; SameSite=Strict");
    ([(SET_COOKIE, cookie)], Redirect::to(home)).into_response()
}
