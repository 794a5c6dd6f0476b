//! The service's own authentication.

use axum::extract::{Request, State};
use axum::http::{Method, StatusCode};
use axum::middleware::Next;
use axum::response::Response;
use ladework_bus::{Caller, Fault};
use ladework_http::Refusal;
use sqlx::PgPool;
use uuid::Uuid;

pub async fn authenticate(
    State(pool): State<PgPool>,
    mut request: Request,
    next: Next,
) -> Result<Response, Refusal> {
    // A browser's preflight has no credentials, and is answered before any handler.
    if request.method() != Method::OPTIONS {
        let session = request.headers().get("x-session").and_then(|it| it.to_str().ok());
        let (id, name) = user_of(&pool, session.unwrap_or_default()).await?;
        let caller = Caller::read_write(&name).with_claim("user", &id.to_string())?;
        request.extensions_mut().insert(caller);
    }
    Ok(next.run(request).await)
}

async fn user_of(pool: &PgPool, session: &str) -> Result<(Uuid, String), Refusal> {
    let query = sqlx::query_as("SELECT id, name FROM users WHERE session = $1");
    let user = query.bind(session.parse::<Uuid>().ok()).fetch_optional(pool).await;
    let unknown = || Refusal::new(StatusCode::UNAUTHORIZED, "unauthorized", "sign in first");
    user.map_err(Fault::unavailable)?.ok_or_else(unknown)
}
