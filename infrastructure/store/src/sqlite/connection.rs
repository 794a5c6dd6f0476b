//! Cells to SQLite's values and back, and SQLite's errors in plain words.

use std::borrow::Cow;

use rusqlite::types::{Null, ValueRef};
use rusqlite::{Connection, ErrorCode, Statement, ffi};

use super::open::FUNCTIONS;
use crate::names::Names;
use crate::{Cell, Error, Row};

/// Without `ToSql`, which differs between the versions of rusqlite that a build may have.
pub(super) fn bind(
    statement: &mut Statement<'_>,
    index: usize,
    cell: &Cell,
) -> rusqlite::Result<()> {
    match cell {
        Cell::Null => statement.raw_bind_parameter(index, Null),
        Cell::Bool(flag) => statement.raw_bind_parameter(index, *flag),
        Cell::Integer(number) | Cell::Timestamp(number) => {
            statement.raw_bind_parameter(index, *number)
        }
        Cell::Real(number) => statement.raw_bind_parameter(index, *number),
        Cell::Text(text) => statement.raw_bind_parameter(index, text.as_str()),
        Cell::Bytes(bytes) => statement.raw_bind_parameter(index, bytes.as_slice()),
        Cell::Uuid(id) => statement.raw_bind_parameter(index, id.as_bytes().as_slice()),
    }
}

/// The statement under a context's names. Functions belong to the connection, and keep theirs.
pub(super) fn named<'a>(names: &Names, sql: &'a str) -> Cow<'a, str> {
    names.apply_except(sql, FUNCTIONS)
}

/// Runs a statement such as `BEGIN` or `SAVEPOINT`.
pub(super) fn control(connection: &Connection, sql: &str) -> Result<(), Error> {
    let ran = connection.prepare_cached(sql).and_then(|mut statement| statement.raw_execute());
    ran.map(drop).map_err(failure)
}

/// Runs a statement to its end, or until it has returned `enough_bytes` of text.
pub(super) fn run(
    connection: &Connection,
    sql: &str,
    parameters: &[Cell],
    enough_bytes: usize,
) -> Result<Vec<Row>, Error> {
    let mut statement = connection.prepare_cached(sql).map_err(failure)?;
    // To SQLite `$2` is a name, and its index is the order of first use.
    for index in 1..=statement.parameter_count() {
        let name = statement.parameter_name(index).unwrap_or("?");
        let number = name.get(1..).and_then(|digits| digits.parse::<usize>().ok());
        let cell = number.and_then(|number| parameters.get(number.checked_sub(1)?));
        let cell =
            cell.ok_or_else(|| Error::Statement(format!("no value for parameter {name}")))?;
        bind(&mut statement, index, cell).map_err(failure)?;
    }
    let width = statement.column_count();
    let (mut found, mut rows, mut bytes) = (statement.raw_query(), Vec::new(), 0);
    while bytes < enough_bytes
        && let Some(row) = found.next().map_err(failure)?
    {
        let mut cells = Vec::with_capacity(width);
        for index in 0..width {
            cells.push(match row.get_ref(index).map_err(failure)? {
                ValueRef::Null => Cell::Null,
                ValueRef::Integer(number) => Cell::Integer(number),
                ValueRef::Real(number) => Cell::Real(number),
                ValueRef::Blob(bytes) => Cell::Bytes(bytes.to_vec()),
                ValueRef::Text(text) => {
                    bytes += text.len();
                    str::from_utf8(text).map_or_else(|_| Cell::Bytes(text.to_vec()), Cell::from)
                }
            });
        }
        rows.push(Row(cells));
    }
    Ok(rows)
}

#[expect(clippy::needless_pass_by_value, reason = "it is passed to `map_err`")]
pub(super) fn failure(error: rusqlite::Error) -> Error {
    let unavailable = |what: &str| Error::Unavailable(format!("{what} ({error})"));
    let Some(ffi::Error { code, extended_code }) = error.sqlite_error().copied() else {
        return Error::Statement(error.to_string());
    };
    match code {
        ErrorCode::DiskFull => unavailable("the database's disk is full; free some space"),
        ErrorCode::SystemIoFailure | ErrorCode::CannotOpen | ErrorCode::OutOfMemory => {
            unavailable("the database's files cannot be read or written; is the disk full?")
        }
        ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase => {
            Error::Damaged(format!("the database is damaged; restore a backup ({error})"))
        }
        ErrorCode::ReadOnly => Error::ReadOnly(error.to_string()),
        ErrorCode::DatabaseBusy | ErrorCode::FileLockingProtocolFailed => Error::Unavailable(
            "another process has been writing to the database for over a minute".to_owned(),
        ),
        _ if std::ffi::c_int::from(extended_code) == ffi::SQLITE_CONSTRAINT_UNIQUE => {
            // "UNIQUE constraint failed: customers.email, customers.realm"
            let text = error.to_string().replace('\'', "");
            let columns = text.split_once(": ").map_or("", |(_, columns)| columns).split(", ");
            let columns = columns.map(|column| column.rsplit('.').next().unwrap_or(column));
            Error::Unique(columns.collect::<Vec<_>>().join(", "))
        }
        _ => Error::Statement(error.to_string()),
    }
}
