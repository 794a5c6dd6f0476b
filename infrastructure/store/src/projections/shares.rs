//! What the commits of one transaction do to the projections.

use std::sync::Arc;

use ladework_bus::Subject;
use ladework_bus::ports::{Change, Commit, Projection, ProjectionKind, Shift};

use super::generation::{Generation, Stage};
use super::writes::{Netted, Write};
use crate::key::KeyType;
use crate::write::Staged;
use crate::{Database, Engine, Error, Row};

const FALL_BEHIND: &str = "
    UPDATE ladework_projections SET behind_since = ladework_now()
    WHERE id = $1 AND behind_since IS NULL";

/// Worked out before the transaction, which alone knows the generations that they go to.
#[derive(Default)]
pub(crate) struct Shares {
    /// Whether the commits save any aggregate, and so must look at the generations.
    pub(crate) are_due: bool,
    /// The projections that every commit which writes has kept up.
    known: Option<Arc<[Projection]>>,
    shifts: Vec<Share>,
}

struct Share {
    /// An index into [`Shares::known`].
    projection: usize,
    subject: Subject,
    key_type: KeyType,
    shift: Shift,
}

impl Shares {
    pub(crate) fn of(commits: &[Commit], database: &Database) -> Result<Self, Error> {
        let writing = || commits.iter().filter(|it| it.changes.iter().any(Change::writes));
        let Some(first) = writing().next().filter(|_| database.0.projecting.has_tables()) else {
            return Ok(Self::default());
        };
        let is_of_all = |known: &&Arc<_>| {
            writing().all(|it| it.projections.as_ref().is_some_and(|it| Arc::ptr_eq(it, known)))
        };
        let Some(known) = first.projections.as_ref().filter(is_of_all).cloned() else {
            return Ok(Self { are_due: true, ..Self::default() });
        };
        let mut shifts = Vec::new();
        for change in writing().flat_map(|commit| &commit.changes).filter(|it| it.writes()) {
            let (subject, kind) = (&change.subject, change.subject.kind());
            for (index, projection) in
                known.iter().enumerate().filter(|(_, it)| it.aggregate() == kind)
            {
                let shift =
                    projection.shift(subject, change.before.as_ref(), change.after.as_ref());
                if let Some(shift) = shift.map_err(|why| Error::Statement(why.to_string()))? {
                    let key_type = database.mapped(kind)?.1.mapping().layout().root.key_type;
                    shifts.push(Share {
                        projection: index,
                        subject: subject.clone(),
                        key_type,
                        shift,
                    });
                }
            }
        }
        Ok(Self { are_due: true, known: Some(known), shifts })
    }
}

/// The statements that end a transaction of these commits, given the rows of
/// [`GENERATIONS`](super::GENERATIONS). Each sum is written once, however many commits add to it.
pub(crate) fn keep_up(
    generations: &[Row],
    batch: &[&Staged],
    engine: Engine,
) -> Result<Vec<Write>, Error> {
    let mut writes = Vec::new();
    for generation in Generation::all(generations)?.iter().filter(|it| it.stage != Stage::Dropped) {
        let (mut netted, mut has_missed) = (None, false);
        for staged in batch {
            let known = staged.shares.known.as_deref().unwrap_or_default();
            let Some(index) = known.iter().position(|it| generation.is_of(it)) else {
                has_missed |= staged.written().any(|it| {
                    it.subject.kind() == generation.aggregate
                        && generation.has_reached(&it.subject, it.table.key_type)
                });
                continue;
            };
            // A sum that has missed a change could go below zero, so it stays as it was.
            if generation.is_behind && known[index].kind() == ProjectionKind::Sums {
                continue;
            }
            let own = staged.shares.shifts.iter().filter(|it| it.projection == index);
            for share in own.filter(|it| generation.has_reached(&it.subject, it.key_type)) {
                netted
                    .get_or_insert_with(|| Netted::new(known[index].kind()))
                    .add(&share.subject, &share.shift);
            }
        }
        if has_missed && !generation.is_behind {
            writes.push((FALL_BEHIND.into(), vec![generation.id.into()]));
        }
        let is_frozen = |it: &Netted<'_>| has_missed && it.kind == ProjectionKind::Sums;
        writes.extend(
            netted
                .filter(|it| !is_frozen(it))
                .into_iter()
                .flat_map(|it| it.writes(generation.id, engine)),
        );
    }
    Ok(writes)
}
