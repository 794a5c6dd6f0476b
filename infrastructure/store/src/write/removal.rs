//! The rows that remove an aggregate, and those that let its key be used again.
//!
//! A removal leaves a row in `ladework_removed`. The next aggregate with that key counts its versions
//! on from there, so a command that loaded the old one cannot be saved over the new. The row also
//! marks where the old one's events end: they stay in the log, to be relayed.

use std::sync::Arc;

use ladework_bus::Subject;
use ladework_bus::ports::Commit;
use uuid::Uuid;

use super::aggregate::{VERSION, key};
use super::staged::{Place, Staged};
use super::statement::{Draft, Miss, Phase, Statement};
use crate::key::KeyType;
use crate::layout::{Mapping, TableLayout};
use crate::{CellType, Engine};

/// A condition on `ladework_events` that leaves out those of removed aggregates.
pub(crate) const OF_LIVING: &str = "NOT EXISTS (
    SELECT 1 FROM ladework_removed AS gone WHERE gone.subject = ladework_events.subject
    AND (ladework_events.position <= gone.position OR causation = gone.command))";

pub(super) struct RemovalStatements {
    key_type: KeyType,
    /// The children's, since a table that the team made may not cascade.
    children: Vec<Arc<Statement>>,
    root: Arc<Statement>,
    mark: Arc<Statement>,
    /// Each finds the key in one table of references.
    referrers: Vec<Arc<Statement>>,
    count_on: Arc<Statement>,
}

/// An aggregate that goes.
pub(super) struct Removal<'a> {
    pub(super) subject: &'a Subject,
    pub(super) version: i64,
    /// The command that removes it, if that has events. PostgreSQL writes those after the mark.
    pub(super) command: Option<Uuid>,
}

impl RemovalStatements {
    pub(super) fn new(mapping: &dyn Mapping, all: &[Arc<dyn Mapping>], engine: Engine) -> Self {
        let layout = mapping.layout();
        let delete = |mut draft: Draft, table, also| {
            let found = draft.find(key(table), also);
            draft.delete(&found)
        };
        let on = |table: &TableLayout| Draft::of(table, engine, Phase::Aggregate);
        let lists = all.iter().flat_map(|other| &other.layout().children);
        let referrers = lists.filter(|it| it.refers_to == Some(mapping.aggregate())).map(|list| {
            let mut draft = Draft::of(list, engine, Phase::Log).or(Miss::Referenced);
            let found = draft.equal(&[(&list.columns[0].name, list.columns[0].kind)]);
            draft.select(&found)
        });
        Self {
            key_type: layout.root.key_type,
            children: layout.children.iter().map(|it| delete(on(it), it, &[])).collect(),
            root: delete(on(&layout.root).or(Miss::Stale), &layout.root, &[VERSION]),
            mark: mark(engine),
            referrers: referrers.collect(),
            count_on: count_on(&layout.root, engine),
        }
    }

    pub(super) fn remove(&self, removal: &Removal<'_>, place: &mut Place, staged: &mut Staged) {
        let Removal { subject, version, command } = *removal;
        for children in &self.children {
            staged.push_at(*place, children, [self.key_type.cell(subject.key())]);
        }
        place.step += 1;
        staged.push_at(*place, &self.root, [self.key_type.cell(subject.key()), version.into()]);
        place.step += 1;
        staged.push_at(
            *place,
            &self.mark,
            [subject.as_str().into(), version.into(), command.into()],
        );
        place.step += 1;
    }

    /// After all of the command's rows, since it may have dropped the references itself.
    pub(super) fn expect_unreferenced(&self, subject: &Subject, place: Place, staged: &mut Staged) {
        for referrer in &self.referrers {
            let key_type = KeyType::of(referrer.parameters[0]).unwrap_or_default();
            staged.push_at(place, referrer, [key_type.cell(subject.key())]);
        }
    }

    /// After all rows of an aggregate that was added. If its version is raised, the next commit of its
    /// chain meets a conflict, and starts from a fresh load.
    pub(super) fn count_on(&self, subject: &Subject, place: Place, staged: &mut Staged) {
        staged.push_at(
            place,
            &self.count_on,
            [subject.as_str().into(), self.key_type.cell(subject.key())],
        );
    }
}

fn mark(engine: Engine) -> Arc<Statement> {
    let mut draft = Draft::on("ladework_removed", engine, Phase::Aggregate);
    let subject = draft.parameter(CellType::Text);
    let last = format!("(SELECT max(position) FROM ladework_events WHERE subject = {subject})");
    draft.insert(
        &[VERSION, ("command", CellType::Uuid)],
        &[("subject", &subject), ("position", &last)],
        "ON CONFLICT (subject) DO UPDATE
         SET version = excluded.version, command = excluded.command, position = excluded.position",
    )
}

/// A statement of its own: an insert that had to wait for the removal would not see its mark.
fn count_on(root: &TableLayout, engine: Engine) -> Arc<Statement> {
    let mut draft = Draft::of(root, engine, Phase::Log);
    let subject = engine.looked_up("gone.subject", &draft.parameter(CellType::Text));
    let last = format!("(SELECT gone.version FROM ladework_removed AS gone WHERE {subject})");
    let found = [vec![format!("{last} IS NOT NULL")], draft.find(key(root), &[])].concat();
    draft.update(&[format!("version = version + {last}")], &found)
}

/// How many of the commits can be written together. One that removes is written by itself, so that
/// a key means one aggregate throughout. So is one that erases, which must find what came before it.
pub(crate) fn before_removal(commits: &[Commit]) -> usize {
    let removes = |commit: &Commit| {
        !commit.erasures.is_empty() || commit.changes.iter().any(|change| change.removed)
    };
    commits.iter().position(removes).map_or(commits.len(), |first| first.max(1))
}
