//! PostgreSQL's errors, by what can be done about them.

use tokio_postgres::error::{DbError, SqlState};

use crate::Error;

/// From PostgreSQL 17 on.
const TRANSACTION_TIMEOUT: &str = "25P04";

/// The server's message without its detail, which may quote a whole row.
pub(super) fn describe(error: &tokio_postgres::Error) -> String {
    match (error.as_db_error(), std::error::Error::source(error)) {
        (Some(refusal), _) => refusal.message().to_owned(),
        (None, Some(cause)) => format!("{error}: {cause}"),
        (None, None) => error.to_string(),
    }
}

#[expect(clippy::needless_pass_by_value, reason = "it is passed to `map_err`")]
pub(super) fn failure(error: tokio_postgres::Error) -> Error {
    let text = describe(&error);
    let Some(refusal) = error.as_db_error() else {
        let cause = std::error::Error::source(&error);
        if cause.is_some_and(|cause| !cause.is::<std::io::Error>()) {
            return Error::Statement(text);
        }
        return Error::Unavailable(format!("the connection to PostgreSQL was lost: {text}"));
    };
    match *refusal.code() {
        SqlState::UNIQUE_VIOLATION => Error::Unique(unique_columns(refusal)),
        SqlState::FOREIGN_KEY_VIOLATION | SqlState::RESTRICT_VIOLATION => Error::foreign_key(&text),
        SqlState::DISK_FULL => {
            Error::Unavailable(format!("the database's disk is full; free some space ({text})"))
        }
        SqlState::LOCK_NOT_AVAILABLE => Error::Contended(text),
        SqlState::IDLE_IN_TRANSACTION_SESSION_TIMEOUT => Error::Unavailable(text),
        SqlState::READ_ONLY_SQL_TRANSACTION => Error::ReadOnly(text),
        SqlState::QUERY_CANCELED => Error::TimedOut(text),
        ref other if other.code() == TRANSACTION_TIMEOUT => Error::TimedOut(text),
        SqlState::DATA_CORRUPTED | SqlState::INDEX_CORRUPTED => {
            Error::Damaged(format!("the database is damaged; repair or restore it ({text})"))
        }
        // By class: 40 is a rollback, and the others are connections, resources and operators.
        ref other => match other.code().get(..2) {
            Some("40") => Error::Contended(text),
            Some("08" | "53" | "57" | "58") => Error::Unavailable(text),
            _ => Error::Statement(text),
        },
    }
}

/// From a detail such as `Key (email)=(a@example.com) already exists.`
fn unique_columns(refusal: &DbError) -> String {
    let listed = refusal.detail().and_then(|it| it.split_once('(')?.1.split_once(")=("));
    listed.map_or(refusal.constraint().unwrap_or("value"), |(columns, _)| columns).replace('"', "")
}
