//! Writes the commits that share a transaction, so that each succeeds or fails on its own.

use rusqlite::{CachedStatement, Connection};
use uuid::Uuid;

use super::connection::{bind, control, failure, named, run};
use crate::names::Names;
use crate::projections::{GENERATIONS, keep_up};
use crate::write::{FENCE, Refusal, Staged, Statement};
use crate::{Cell, Engine, Error};

pub(super) type Verdict = Result<(), Refusal>;

/// Savepoints cost more than the writes themselves, so they are used only after a refusal.
pub(super) fn commit(
    connection: &Connection,
    names: &Names,
    batch: &[Staged],
) -> Result<Vec<Verdict>, Error> {
    let mut writes = Writes::new(connection, names);
    let mut verdicts = vec![Ok(()); batch.len()];
    if let Err(refusal) = batch.iter().try_for_each(|staged| writes.apply(staged)) {
        if batch.len() == 1 {
            return Ok(vec![Err(refusal)]);
        }
        ends_transaction(&refusal)?;
        let mut left_out = vec![false; batch.len()];
        while let Some(spoiler) = each_alone(connection, names, batch, &left_out, &mut verdicts)? {
            left_out[spoiler] = true;
        }
    }
    let made =
        batch.iter().zip(&verdicts).filter(|(it, verdict)| verdict.is_ok() && it.shares.are_due);
    project(connection, names, &made.map(|(staged, _)| staged).collect::<Vec<_>>())?;
    control(connection, "COMMIT")?;
    Ok(verdicts)
}

fn project(connection: &Connection, names: &Names, made: &[&Staged]) -> Result<(), Error> {
    let run = |sql: &str, parameters: &[Cell]| {
        run(connection, &named(names, sql), parameters, usize::MAX)
    };
    if !made.is_empty() {
        for (sql, parameters) in keep_up(&run(GENERATIONS, &[])?, made, Engine::Sqlite)? {
            run(&sql, &parameters)?;
        }
    }
    Ok(())
}

/// Begins anew, with a savepoint for each commit. Stops at one whose failure has cost the whole
/// transaction, and returns its index.
fn each_alone(
    connection: &Connection,
    names: &Names,
    batch: &[Staged],
    left_out: &[bool],
    verdicts: &mut [Verdict],
) -> Result<Option<usize>, Error> {
    if !connection.is_autocommit() {
        control(connection, "ROLLBACK")?;
    }
    control(connection, "BEGIN IMMEDIATE")?;
    let mut writes = Writes::new(connection, names);
    for (index, staged) in batch.iter().enumerate().filter(|(index, _)| !left_out[*index]) {
        control(connection, "SAVEPOINT one")?;
        verdicts[index] = writes.apply(staged);
        if let Err(refusal) = &verdicts[index] {
            ends_transaction(refusal)?;
            // SQLite writes no more in a transaction that has met damage.
            if connection.is_autocommit()
                || matches!(refusal, Refusal::Failed(Error::Damaged(_), _))
            {
                return Ok(Some(index));
            }
            control(connection, "ROLLBACK TO one")?;
            writes.has_opened = false;
        }
        control(connection, "RELEASE one")?;
    }
    Ok(None)
}

fn ends_transaction(refusal: &Refusal) -> Result<(), Error> {
    match refusal {
        Refusal::Failed(error @ (Error::Unavailable(_) | Error::ReadOnly(_)), _) => {
            Err(error.clone())
        }
        _ => Ok(()),
    }
}

struct Writes<'a> {
    connection: &'a Connection,
    names: &'a Names,
    /// Found by address: the connection's own cache would hash the SQL for every row.
    prepared: Vec<(&'a Statement, CachedStatement<'a>)>,
    /// The worker whose lease has been seen to stand in this transaction.
    leased: Option<Uuid>,
    /// Whether a row has been written with [`Statement::opening`].
    has_opened: bool,
}

impl<'a> Writes<'a> {
    fn new(connection: &'a Connection, names: &'a Names) -> Self {
        Self { connection, names, prepared: Vec::new(), leased: None, has_opened: false }
    }

    fn apply(&mut self, staged: &'a Staged) -> Verdict {
        if let Some(worker) = staged.worker.filter(|worker| self.leased != Some(*worker)) {
            if run(self.connection, &named(self.names, FENCE), &[worker.into()], usize::MAX)?
                .is_empty()
            {
                return Err(Refusal::Fenced);
            }
            self.leased = Some(worker);
        }
        staged.rows().try_for_each(|(line, cells)| {
            let statement = match &line.statement.opening {
                Some(opening) if !std::mem::replace(&mut self.has_opened, true) => opening,
                _ => &line.statement,
            };
            staged.judge(line, 1, self.row(statement, cells).map(u64::from).map_err(failure))
        })
    }

    /// Whether the statement found or changed a row.
    fn row(&mut self, statement: &'a Statement, cells: &[Cell]) -> rusqlite::Result<bool> {
        let known = self.prepared.iter().position(|(known, _)| std::ptr::eq(*known, statement));
        if known.is_none() {
            self.prepared.push((
                statement,
                self.connection.prepare_cached(&named(self.names, &statement.sql))?,
            ));
        }
        let index = known.unwrap_or(self.prepared.len() - 1);
        let prepared = &mut self.prepared[index].1;
        for (index, cell) in cells.iter().enumerate() {
            bind(prepared, index + 1, cell)?;
        }
        if prepared.readonly() {
            return Ok(prepared.raw_query().next()?.is_some());
        }
        Ok(prepared.raw_execute()? > 0)
    }
}
