//! Rows that are written together or not at all, and why they were not.

use std::sync::Arc;
use std::time::Instant;

use ladework_bus::Subject;
use uuid::Uuid;

use super::statement::{Miss, Statement};
use crate::key::KeyType;
use crate::projections::Shares;
use crate::{Cell, Error};

/// Run before the writes of a worker's commit. It returns a row while the lease stands, which it
/// does not past a failover or a restore: what the worker has in hand may not have survived.
pub(crate) const FENCE: &str = "
    SELECT 1 FROM ladework_workers
    WHERE id = $1 AND NOT revoked AND history = (SELECT mark FROM ladework_history)";

#[derive(Default)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent of each other")]
pub(crate) struct Staged {
    pub(crate) worker: Option<Uuid>,
    /// For a direct send, which has no lease: when the first of its aggregates was read.
    pub(crate) read_at: Option<Instant>,
    /// Whether there are new commands for the workers to be woken for.
    pub(crate) enqueues: bool,
    /// Whether the aggregates' rows depend on each other. They must then be written in the order of
    /// their steps, with no other commit's in between.
    pub(crate) in_order: bool,
    /// Whether a constraint looks at them only at the commit, so that they cannot share one.
    pub(crate) alone: bool,
    /// Whether what they replace must not stay in the bytes of a file.
    pub(crate) erases: bool,
    /// Each aggregate once.
    pub(crate) used: Vec<Used>,
    /// Tables in which they rely on a value being free (true), or may take one (false).
    pub(crate) gates: Vec<(i32, bool)>,
    /// What they add to the projections, and take from them.
    pub(crate) shares: Shares,
    /// The tenant of each of them, if the schema has tenants.
    pub(super) tenants: Vec<Cell>,
    lines: Vec<Line>,
    /// The parameters of all rows, end to end.
    cells: Vec<Cell>,
}

/// An aggregate, as the commits expect to find it.
#[cfg_attr(not(feature = "postgres"), expect(dead_code))]
pub(crate) struct Used {
    pub(crate) subject: Subject,
    /// `None` if it must not exist.
    pub(crate) version: Option<i64>,
    pub(crate) is_written: bool,
    pub(crate) table: Arc<Lookups>,
}

/// How PostgreSQL looks at the rows of a root table before it writes them.
#[cfg_attr(not(feature = "postgres"), expect(dead_code))]
pub(crate) struct Lookups {
    /// Stands for the table in an advisory lock.
    pub(crate) number: i32,
    pub(crate) key_type: KeyType,
    pub(crate) has_tenant: bool,
    /// For a list of keys, each gives the index of a key, its row's version, and whether the row
    /// could be locked at once. The first locks for reading, and the second for writing.
    pub(crate) lock: [String; 2],
}

/// One row, without its parameters.
pub(crate) struct Line {
    pub(crate) statement: Arc<Statement>,
    pub(crate) place: Place,
}

/// Whose row it is.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Place {
    /// An index into [`Staged::used`]. The toolkit's own rows have none.
    pub(crate) aggregate: Option<usize>,
    /// Within a phase, a row is written after those with a lower step.
    pub(crate) step: usize,
    /// Whether it only moves a unique value out of the way.
    pub(crate) is_aside: bool,
}

/// Why staged writes were not made.
#[derive(Debug, Clone)]
pub(crate) enum Refusal {
    /// These aggregates are not as expected. There may be more.
    Stale(Vec<Subject>),
    /// Another transaction holds these aggregates, or something else that is needed.
    Locked(Vec<Subject>),
    KeyTaken,
    Fenced,
    Failed(Error, Option<Culprit>),
}

/// The aggregate whose row the database refused.
#[derive(Debug, Clone)]
pub(crate) struct Culprit {
    pub(crate) subject: Subject,
    pub(crate) is_aside: bool,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Failed(error, None)
    }
}

impl Staged {
    /// With room for so many of the usual commit: an update, an event, a follow-up and a receipt.
    pub(crate) fn for_commits(worker: Option<Uuid>, commits: usize) -> Self {
        let (lines, cells) = (Vec::with_capacity(6 * commits), Vec::with_capacity(48 * commits));
        Self { worker, lines, cells, ..Self::default() }
    }

    /// Adds a row of the toolkit's own.
    pub(super) fn push(
        &mut self,
        statement: &Arc<Statement>,
        cells: impl IntoIterator<Item = Cell>,
    ) {
        self.push_at(Place::default(), statement, cells);
    }

    pub(super) fn push_at(
        &mut self,
        place: Place,
        statement: &Arc<Statement>,
        cells: impl IntoIterator<Item = Cell>,
    ) {
        self.lines.push(Line { statement: statement.clone(), place });
        if let (true, Some(aggregate)) = (statement.has_tenant, place.aggregate) {
            self.cells.push(self.tenants[aggregate].clone());
        }
        self.cells.extend(cells);
    }

    pub(crate) fn written(&self) -> impl Iterator<Item = &Used> {
        self.used.iter().filter(|used| used.is_written)
    }

    pub(crate) fn len(&self) -> usize {
        self.lines.len()
    }

    /// Each row with its parameters, in an order in which they can be written.
    pub(crate) fn rows(&self) -> impl Iterator<Item = (&Line, &[Cell])> {
        let mut rest = self.cells.as_slice();
        self.lines.iter().map(move |line| {
            let cells;
            (cells, rest) = rest.split_at(line.statement.parameters.len());
            (line, cells)
        })
    }

    /// Judges what a statement did for `rows` rows, of which `line` is the first.
    pub(crate) fn judge(
        &self,
        line: &Line,
        rows: u64,
        hits: Result<u64, Error>,
    ) -> Result<(), Refusal> {
        let subject = || line.place.aggregate.map(|index| self.used[index].subject.clone());
        // Of several rows, it is not known which.
        let named = || subject().filter(|_| rows == 1).into_iter().collect();
        match (hits, line.statement.miss) {
            (Err(Error::Contended(_)), _) => Err(Refusal::Locked(named())),
            (Err(error), _) => {
                let is_aside = line.place.is_aside;
                Err(Refusal::Failed(error, subject().map(|subject| Culprit { subject, is_aside })))
            }
            (Ok(_), None) | (Ok(0), Some(Miss::Appeared | Miss::Referenced)) => Ok(()),
            (Ok(_), Some(Miss::Referenced)) => {
                self.judge(line, rows, Err(Error::foreign_key("it is in a list of references")))
            }
            (Ok(_), Some(Miss::Appeared)) => Err(Refusal::Stale(named())),
            (Ok(hits), _) if hits == rows => Ok(()),
            (Ok(_), Some(Miss::Stale)) => Err(Refusal::Stale(named())),
            (Ok(_), Some(Miss::KeyTaken)) => Err(Refusal::KeyTaken),
            (Ok(_), Some(Miss::Fenced)) => Err(Refusal::Fenced),
        }
    }
}
