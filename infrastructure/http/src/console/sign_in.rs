//! Trades a token for a cookie, since a browser cannot be told to send a bearer token.

use axum::extract::Request;
use axum::http::header::{ORIGIN, SET_COOKIE};
use axum::http::{HeaderMap, Method, StatusCode, Uri};
use axum::response::{IntoResponse, Redirect, Response};

use super::frame::Frame;
use crate::sign_ins::cookie_name;
use crate::{Limits, Refusal, body, fields};

/// Anyone may post here, so the form is held to what a JWT needs.
const FORM_BYTES: usize = 17 << 10;

pub(super) async fn enter(frame: Frame, request: Request) -> Result<Response, Refusal> {
    let (name, wanted) =
        (cookie_name(request.headers()), wanted(&frame, request.method(), request.uri()));
    let origin = request.headers().get(ORIGIN);
    let is_https = origin.is_some_and(|origin| origin.as_bytes().starts_with(b"https:"));
    let limits = Limits { body_bytes: FORM_BYTES, ..frame.site.limits };
    let form = body::read_text(request, &limits).await?;
    let token = fields::pairs(&form).flatten().find(|(name, _)| name == "token");
    let (callers, secret) = (&frame.site.callers, token.unwrap_or_default().1);
    let proven = callers.of_secret(secret.trim()).await.map_err(|_| {
        Refusal::new(StatusCode::UNAUTHORIZED, "unknown_token", "That token is not known here.")
    })?;
    if !proven.caller.is_operator() {
        return Err(Refusal::rejected("forbidden", "That token is not an operator's."));
    }
    let cookie = callers.sign_ins.begin(proven)?;
    let secure = if is_https { "; Secure" } else { "" };
    Ok(go_to(&wanted, &frame, &format!("{name}={cookie}{secure}")))
}

pub(super) async fn leave(frame: Frame, headers: HeaderMap) -> Response {
    frame.site.callers.sign_ins.end(&headers);
    go_to(frame.home(), &frame, &format!("{}=; Max-Age=0", cookie_name(&headers)))
}

/// The page that a request is after. It is always one of this console's.
pub(super) fn wanted(frame: &Frame, method: &Method, uri: &Uri) -> String {
    let (base, home, path) = (&frame.base, frame.home(), uri.path());
    let query = uri.query().filter(|_| method.is_safe()).map(|query| format!("?{query}"));
    let page = match path {
        "/console/sign-in" => {
            let mut pairs = fields::pairs(uri.query().unwrap_or_default()).flatten();
            pairs.find(|(name, _)| name == "next").unwrap_or_default().1
        }
        "/console/resume" => String::new(),
        "/" => format!("{home}{}", query.unwrap_or_default()),
        _ => {
            let page = path.trim_end_matches("/retry").trim_end_matches("/discard");
            format!("{base}{page}{}", query.unwrap_or_default())
        }
    };
    let is_own =
        page.starts_with(&format!("{base}/console/")) || page.starts_with(&format!("{home}?"));
    if is_own && page.bytes().all(|byte| byte.is_ascii_graphic()) { page } else { home.to_owned() }
}

fn go_to(page: &str, frame: &Frame, cookie: &str) -> Response {
    let cookie = format!("{cookie}; Path={}; HttpOnly; SameSite=Strict", frame.home());
    ([(SET_COOKIE, cookie)], Redirect::to(page)).into_response()
}
