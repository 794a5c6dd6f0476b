//! Mends aggregates that no longer load, with a function from their stored parts to valid ones.

use std::sync::Arc;

use chrono::{SubsecRound, Utc};
use ladework_bus::Subject;
use ladework_bus::ports::{Change, Commit, RecordedEvent, Snapshot, Store};
use ladework_model::{Aggregate, Event, Json, Writing, event};
use serde::Serialize;
use uuid::Uuid;

use super::Preview;
use super::aggregates::Pages;
use super::parts::Parts;
use crate::layout::{Mapping, StoredRows};
use crate::{Database, Error, Schema};

#[derive(Clone, Copy)]
pub(crate) struct Repair {
    name: &'static str,
    aggregate: &'static str,
    mend: fn(&mut Json) -> Result<(), String>,
}

/// A repair has changed the aggregate. It is in its history, and is relayed, but runs no subscriber.
#[event]
pub struct AggregateRepaired {
    /// The repair's name.
    repair: String,
    /// The columns that it changed.
    columns: Vec<String>,
}

/// What a repair did, or would do, to an aggregate that did not load.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Mending {
    /// The aggregate.
    pub subject: Subject,
    /// What the function changed.
    pub edits: Vec<Edit>,
    /// Why the aggregate was left as it is, if it was.
    pub left: Option<String>,
}

/// One cell that a repair changes. An encrypted one shows as `[redacted]`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Edit {
    /// Its column. A child's comes after its table and position: `order_lines.2.sku`.
    pub column: String,
    /// What it held.
    pub before: Json,
    /// What it is to hold.
    pub after: Json,
}

impl Schema {
    /// Adds a way to mend an `A` that no longer passes its rules. It runs only when it is asked for.
    ///
    /// `mend` is given the stored row as an object of its columns, decrypted, with the rows of each
    /// child table as a list under that table's name. What it leaves must load.
    ///
    /// # Panics
    /// If the name is taken.
    pub fn repair<A: Aggregate>(
        mut self,
        name: &'static str,
        mend: fn(&mut Json) -> Result<(), String>,
    ) -> Self {
        assert!(self.repairs().all(|(other, _)| other != name), "two repairs are named {name}");
        self.repairs.push(Repair { name, aggregate: A::NAME, mend });
        self
    }

    /// The name of each repair, and that of its aggregate.
    pub fn repairs(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.repairs.iter().map(|repair| (repair.name, repair.aggregate))
    }
}

impl Preview {
    /// Reports what [`Database::repair`] would do once the migrations have run, and changes nothing.
    pub async fn try_repair(
        &self,
        name: &str,
        report: impl FnMut(u64, &[Mending]) + Send,
    ) -> Result<(), Error> {
        self.database().mend(name, false, report).await
    }
}

impl Database {
    /// Runs the [repair](Schema::repair) of this name on each of its aggregates that does not load, in
    /// every tenant. Each is saved as a command would save it, with an [`AggregateRepaired`].
    ///
    /// It calls `report` after every few hundred, with how many it has looked at and what it has done
    /// since the last call. It can run beside workers, and be stopped and run again.
    pub async fn repair(
        &self,
        name: &str,
        report: impl FnMut(u64, &[Mending]) + Send,
    ) -> Result<(), Error> {
        self.mend(name, true, report).await
    }

    async fn mend(
        &self,
        name: &str,
        applies: bool,
        mut report: impl FnMut(u64, &[Mending]) + Send,
    ) -> Result<(), Error> {
        let repair = self.0.schema.repairs.iter().find(|repair| repair.name == name);
        let repair =
            repair.ok_or_else(|| Error::Statement(format!("no repair is named {name}")))?;
        let mapping = self.mapped(repair.aggregate)?.1.mapping();
        let (mut pages, mut seen, run) = (Pages::new(self, mapping), 0, Uuid::now_v7());
        while let Some(page) = pages.next().await? {
            seen += page.len() as u64;
            let (mut left, mut mended, mut commits) = (Vec::new(), Vec::new(), Vec::new());
            for (subject, rows) in page {
                let mut mending = Mending { subject, edits: Vec::new(), left: None };
                let rows = rows.map_err(|broken| broken.to_string());
                match rows.and_then(|rows| self.mended(repair, mapping, rows, run, &mut mending)) {
                    Ok(None) => {}
                    Ok(Some(commit)) => {
                        commits.push(commit);
                        mended.push(mending);
                    }
                    Err(why) => left.push(Mending { left: Some(why), ..mending }),
                }
            }
            if applies {
                self.save_each(&commits, &mut mended).await?;
            }
            mended.append(&mut left);
            report(seen, &mended);
        }
        Ok(())
    }

    /// The commit that mends an aggregate, unless it loads as it is.
    fn mended(
        &self,
        repair: &Repair,
        mapping: &dyn Mapping,
        stored: StoredRows,
        run: Uuid,
        Mending { subject, edits, .. }: &mut Mending,
    ) -> Result<Option<Commit>, String> {
        let keys = self.0.keys.within(subject.tenant());
        if mapping.restore(stored.clone(), &keys).is_ok() {
            return Ok(None);
        }
        let parts = Parts { layout: mapping.layout(), stored: &stored, keys: &keys };
        let before = parts.json()?;
        let mut after = before.clone();
        (repair.mend)(&mut after)?;
        *edits = parts.edits(&before, &after);
        let state = mapping.examine(parts.rows(after)?, &keys);
        let state = state.map_err(|broken| format!("it would still not load: {broken}"))?;

        let columns = edits.iter().map(|edit| edit.column.clone()).collect();
        let record = AggregateRepaired::new(repair.name.to_owned(), columns);
        let payload = Writing::stored().json(&record).map_err(|why| why.to_string())?;
        let (name, now) = (AggregateRepaired::NAME.into(), Utc::now().trunc_subsecs(6));
        let mut event = RecordedEvent::new(Uuid::now_v7(), subject.clone(), name, payload, now);
        (event.correlation, event.causation) = (run, run);

        let version = stored.version;
        let (before, after) =
            (Snapshot::new(Arc::new(stored), version), Snapshot::new(state.into(), version + 1));
        let mut commit = Commit::default();
        commit.changes.push(Change::between(subject.clone(), before, after));
        commit.events.push(event);
        Ok(Some(commit))
    }

    /// Together if that works. Otherwise one by one, so that each refusal is its own.
    async fn save_each(&self, commits: &[Commit], mendings: &mut [Mending]) -> Result<(), Error> {
        use ladework_bus::ports::CommitError::Fault;
        let made = self.commit_chain(commits).await.map_or_else(|it| it.made, |()| commits.len());
        for (commit, mending) in commits.iter().zip(mendings).skip(made) {
            match self.commit(commit).await {
                Err(Fault(fault)) if fault.is_unavailable() => {
                    return Err(Error::Unavailable(fault.to_string()));
                }
                saved => mending.left = saved.err().map(|why| format!("it was not saved: {why}")),
            }
        }
        Ok(())
    }
}
