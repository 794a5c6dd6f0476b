//! A commit as rows to write, ready before the transaction begins.
//!
//! Each row names a [`Statement`]. SQLite runs that once per row. PostgreSQL runs it once for all
//! rows of all commits that share the transaction, with an array for each parameter.

mod aggregate;
mod statement;
mod toolkit;

use std::sync::Arc;

use uuid::Uuid;

pub(crate) use self::aggregate::AggregateStatements;
pub(crate) use self::statement::{Miss, Statement};
pub(crate) use self::toolkit::ToolkitStatements;
use crate::{Cell, Error};

/// Run before the writes of a worker's commit. It returns a row while the lease stands.
pub(crate) const FENCE: &str = "SELECT 1 FROM ladework_workers WHERE id = $1 AND NOT revoked";

/// Writes that are made together or not at all.
#[derive(Default)]
pub(crate) struct Staged {
    pub(crate) worker: Option<Uuid>,
    /// Whether there are new commands for the workers to be woken for.
    pub(crate) enqueues: bool,
    /// The statement of each row, and the index of the commit's change that it stands for.
    statements: Vec<(Arc<Statement>, usize)>,
    /// The parameters of all rows, end to end.
    cells: Vec<Cell>,
    change: usize,
}

/// Why staged writes were not made. The number is the index of the change at fault.
#[derive(Debug, Clone)]
pub(crate) enum Refusal {
    Missed(Miss, usize),
    Failed(Error, usize),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Failed(error, usize::MAX)
    }
}

impl Staged {
    /// With room for the usual commit: an update, an event, a follow-up and a receipt.
    pub(crate) fn for_worker(worker: Option<Uuid>) -> Self {
        let (statements, cells) = (Vec::with_capacity(6), Vec::with_capacity(48));
        Self { worker, statements, cells, ..Self::default() }
    }

    /// The rows that follow stand for this change.
    pub(crate) fn of_change(&mut self, change: usize) {
        self.change = change;
    }

    fn push(&mut self, statement: &Arc<Statement>, cells: impl IntoIterator<Item = Cell>) {
        self.statements.push((statement.clone(), self.change));
        self.cells.extend(cells);
    }

    pub(crate) fn len(&self) -> usize {
        self.statements.len()
    }

    /// Each row's statement, parameters and change.
    pub(crate) fn rows(&self) -> impl Iterator<Item = (&Statement, &[Cell], usize)> {
        let mut rest = self.cells.as_slice();
        self.statements.iter().map(move |(statement, change)| {
            let cells;
            (cells, rest) = rest.split_at(statement.parameters.len());
            (&**statement, cells, *change)
        })
    }
}
