//! Finds the commits of a batch whose aggregates are stale or locked, without waiting for any.

use foldhash::{HashMap, HashSet};
use ladework_bus::Subject;

use crate::write::{Lookups, Refusal, Staged, Used};
use crate::{Cell, Error, Row, tenants};

/// What is to become of a commit.
pub(super) enum Finding {
    /// Its aggregates are as it expects, and stay so until the transaction ends.
    Ready,
    /// One that is ready uses the same aggregates, so it must wait for that one's outcome.
    Overlaps,
    Refused(Refusal),
}

/// A query for each table and kind of lock.
pub(super) struct Inspection<'a>(Vec<Query<'a>>);

struct Query<'a> {
    table: &'a Lookups,
    to_write: bool,
    subjects: Vec<&'a Subject>,
    keys: [Cell; 1],
}

/// A row's version, and whether this transaction has it locked.
type Rows<'a> = HashMap<(&'a Subject, bool), (i64, bool)>;

impl<'a> Inspection<'a> {
    pub(super) fn of(batch: &[&'a Staged]) -> Self {
        let mut queries: Vec<Query<'_>> = Vec::new();
        for Used { subject, is_written, table, .. } in batch.iter().flat_map(|it| &it.used) {
            let same = |it: &Query<'_>| {
                std::ptr::eq(it.table, &raw const **table) && it.to_write == *is_written
            };
            match queries.iter_mut().find(|query| same(query)) {
                Some(query) => query.subjects.push(subject),
                None => queries.push(Query {
                    table,
                    to_write: *is_written,
                    subjects: vec![subject],
                    keys: [Cell::Null],
                }),
            }
        }
        for query in &mut queries {
            // A NUL would fail the whole query, and no row has such a key.
            query.subjects.retain(|subject| !subject.key().contains('\0'));
            query.keys =
                [tenants::subjects(&query.subjects, query.table.key_type, query.table.has_tenant)];
        }
        Self(queries)
    }

    pub(super) fn queries(&self) -> impl Iterator<Item = (&str, &[Cell])> {
        self.0.iter().map(|it| (it.table.lock[usize::from(it.to_write)].as_str(), &it.keys[..]))
    }

    /// A finding for each commit, from the rows of each query.
    pub(super) fn findings(
        &self,
        batch: &[&'a Staged],
        results: impl Iterator<Item = Result<Vec<Row>, Error>>,
    ) -> Result<Vec<Finding>, Error> {
        let mut rows = Rows::default();
        for (query, result) in self.0.iter().zip(results) {
            if let Err(Error::Contended(_)) = result {
                return Ok(batch.iter().map(|staged| around_table(staged, query.table)).collect());
            }
            for row in result? {
                let subject = query.subjects[row.get::<u32>(0)? as usize];
                rows.insert((subject, query.to_write), (row.get(1)?, row.get(2)?));
            }
        }
        let (mut written, mut read) = (HashSet::default(), HashSet::default());
        let find = |staged: &&'a Staged| {
            if let Some(refusal) = refusal(staged, &rows) {
                return Finding::Refused(refusal);
            }
            let overlaps = |it: &Used| {
                written.contains(&it.subject) || it.is_written && read.contains(&it.subject)
            };
            if staged.used.iter().any(overlaps) {
                return Finding::Overlaps;
            }
            for used in &staged.used {
                if used.is_written { &mut written } else { &mut read }.insert(&used.subject);
            }
            Finding::Ready
        };
        Ok(batch.iter().map(find).collect())
    }
}

fn refusal(staged: &Staged, rows: &Rows<'_>) -> Option<Refusal> {
    let (mut stale, mut locked) = (Vec::new(), Vec::new());
    for Used { subject, version, is_written, .. } in &staged.used {
        match rows.get(&(subject, *is_written)) {
            found if found.map(|(version, _)| *version) != *version => stale.push(subject.clone()),
            Some((_, false)) => locked.push(subject.clone()),
            _ => {}
        }
    }
    if stale.is_empty() {
        (!locked.is_empty()).then_some(Refusal::Locked(locked))
    } else {
        Some(Refusal::Stale(stale))
    }
}

/// A whole table is locked, and the transaction has failed. Those that do not need it try again.
fn around_table(staged: &Staged, table: &Lookups) -> Finding {
    let in_table = staged.used.iter().filter(|used| std::ptr::eq(&raw const *used.table, table));
    let locked: Vec<_> = in_table.map(|used| used.subject.clone()).collect();
    if locked.is_empty() { Finding::Overlaps } else { Finding::Refused(Refusal::Locked(locked)) }
}
