//! Keeps the projections up commit by commit, as a database does.

use std::collections::BTreeMap;

use ladework_bus::ports::{Change, Entry, Projection, ProjectionKind};
use ladework_bus::{Fault, Subject};

#[derive(Default)]
pub(crate) struct Projected {
    /// By projection and key.
    sums: BTreeMap<(String, String), Entry>,
    /// By projection and aggregate.
    rows: BTreeMap<(String, Subject), Vec<Entry>>,
}

impl Projected {
    pub(super) fn follow(&mut self, projection: &Projection, change: &Change) -> Result<(), Fault> {
        let Change { subject, before, after, .. } = change;
        if projection.aggregate() != subject.kind() {
            return Ok(());
        }
        let Some(shift) = projection.shift(subject, before.as_ref(), after.as_ref())? else {
            return Ok(());
        };
        let name = || projection.name().to_owned();
        if projection.kind() != ProjectionKind::Sums {
            self.rows.insert((name(), subject.clone()), shift.come);
            return Ok(());
        }
        let (gone, come) =
            (shift.gone.iter().map(|it| (it, -1)), shift.come.iter().map(|it| (it, 1)));
        for (entry, times) in gone.chain(come) {
            let sum = self.sums.entry((name(), entry.key.clone()));
            sum.or_insert_with(|| entry.emptied()).add(entry, times);
        }
        Ok(())
    }

    /// The entries of a projection of sums or rows, by key.
    pub(crate) fn entries(&self, projection: &Projection) -> Vec<Entry> {
        let sums =
            self.sums.iter().filter(|((name, _), it)| name == projection.name() && it.count != 0);
        let rows = self.rows.iter().filter(|((name, _), _)| name == projection.name());
        let mut entries: Vec<_> =
            sums.map(|it| it.1).chain(rows.flat_map(|it| it.1)).cloned().collect();
        entries.sort_by(|one, other| one.key.cmp(&other.key));
        entries
    }
}
