//! Looks at every commit: checks it, and notes what it reached.

use std::any::{Any, TypeId};
use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use foldhash::HashMap;
use ladework_bus::ports::{Change, Commit, Ending, Snapshot};
use ladework_bus::testing::stage::UNSEALED;
use ladework_bus::{Json, Problem, Subject};
use ladework_model::__private::{Anatomy, Walk};
use ladework_model::Machine;

use super::Memory;
use crate::check::Broken;
use crate::report::Edge;
use crate::{Check, World, lock};

#[derive(Default)]
pub(crate) struct Notes {
    /// The first check that did not hold.
    pub(crate) broken: Option<Broken>,
    /// The commands that ended, each with its rejection if it had one.
    pub(crate) ended: Vec<(Cow<'static, str>, Option<Problem>)>,
    pub(crate) saved: Vec<Saved>,
    /// The aggregates that were saved or read.
    pub(crate) used: Vec<Subject>,
    pub(crate) taken: Vec<Edge>,
}

/// An aggregate that was added, changed or removed.
pub(crate) struct Saved {
    pub(crate) subject: Subject,
    pub(crate) anatomy: &'static Anatomy,
    pub(crate) key: Json,
    pub(crate) is_new: bool,
    pub(crate) is_removed: bool,
    pub(crate) walks: Vec<Walk>,
    /// The fields that changed, in stored form.
    pub(crate) fields: Vec<(&'static str, String)>,
}

/// `None` for an aggregate that is implemented by hand.
pub(crate) fn anatomy_of(snapshot: &Snapshot) -> Option<&'static Anatomy> {
    static ALL: LazyLock<HashMap<TypeId, &Anatomy>> =
        LazyLock::new(|| Anatomy::all().map(|it| ((it.type_id)(), it)).collect());
    ALL.get(&<dyn Any>::type_id(&*snapshot.state)).copied()
}

impl Memory {
    pub(super) fn audit(self: &Arc<Self>, commit: &Commit) {
        for receipt in &commit.receipts {
            let name = receipt.envelope.name.clone();
            match &receipt.ending {
                Ending::Done(_) => lock(&self.notes).ended.push((name, None)),
                Ending::Rejected(why) => lock(&self.notes).ended.push((name, Some(why.clone()))),
                Ending::Dead => self.fail(last_fault(&name, &receipt.errors)),
            }
        }
        if let Some(hold) = &commit.hold {
            let books = self.books();
            if let Some(held) = books.queue.iter().find(|it| it.position == hold.position) {
                self.fail(last_fault(&held.envelope.name, &hold.errors));
            }
        }
        lock(&self.notes).used.extend(commit.changes.iter().map(|it| it.subject.clone()));
        let mut written = commit.changes.iter().filter(|change| change.writes());
        for change in written.clone() {
            self.audit_change(change);
            for projection in commit.projections.iter().flat_map(|all| all.iter()) {
                if let Err(fault) = lock(&self.projected).follow(projection, change) {
                    self.fail(Broken::new(Check::Projections, fault.to_string()));
                }
            }
        }
        if let Some(first) = written.next() {
            self.try_invariants(first.subject.tenant());
        }
    }

    pub(super) fn try_invariants(self: &Arc<Self>, tenant: Option<&str>) {
        if let Err(broken) = self.rules.try_invariants(&World::new(self, tenant), false) {
            self.fail(broken);
        }
    }

    fn audit_change(&self, Change { subject, before, after, .. }: &Change) {
        let Some(last) = after.as_ref().or(before.as_ref()) else { return };
        let Some(anatomy) = anatomy_of(last) else { return };
        let (state, before) = (&*last.state, before.as_ref().map(|it| &*it.state as &dyn Any));
        let fields = (anatomy.reload)(state, before, UNSEALED).unwrap_or_else(|why| {
            self.fail(Broken::new(Check::Reloads, format!("{subject}: {why}")));
            Vec::new()
        });
        let (walks, earlier) = ((anatomy.walks)(state), before.map(anatomy.walks));
        for (index, walk) in walks.iter().enumerate() {
            match moves(earlier.as_ref().and_then(|walks| walks.get(index)), walk) {
                Ok(taken) => lock(&self.notes).taken.extend(taken),
                Err(why) => self.fail(Broken::new(Check::Statuses, format!("{subject}: {why}"))),
            }
        }
        let (subject, key) = (subject.clone(), (anatomy.key)(state).unwrap_or_default());
        let (is_new, is_removed) = (before.is_none(), after.is_none());
        let saved = Saved { subject, anatomy, key, is_new, is_removed, walks, fields };
        lock(&self.notes).saved.push(saved);
    }

    fn fail(&self, broken: Broken) {
        if self.rules.include(broken.check) {
            lock(&self.notes).broken.get_or_insert(broken);
        }
    }
}

fn last_fault(name: &str, errors: &[String]) -> Broken {
    Broken::by_fault(name, errors.last().map_or("it is dead", String::as_str))
}

/// The transitions that led from one place to the other. A bare status does not remember them, so
/// any way through its table will do.
fn moves(before: Option<&Walk>, after: &Walk) -> Result<Vec<Edge>, String> {
    let (machine, mut taken) = (after.machine, Vec::new());
    let mut at = before.map_or(machine.start(), |it| it.status);
    for step in after.steps.iter().skip(before.map_or(0, |it| it.steps.len())) {
        let Some(row) = machine.leaving(at).find(|row| row.name == *step) else { break };
        taken.push(Edge::new(machine, at, row));
        at = row.to;
    }
    // A new aggregate may be in any state, as one that is imported is.
    if at == after.status || before.is_none() {
        return Ok(taken);
    }
    let direct = machine.leaving(at).filter(|row| row.to == after.status);
    taken.extend(direct.map(|row| Edge::new(machine, at, row)));
    if leads(machine, at, after.status) {
        return Ok(taken);
    }
    Err(format!("no transitions of {} lead from {at} to {}", machine.name(), after.status))
}

fn leads(machine: &Machine, from: &'static str, to: &str) -> bool {
    let (mut reached, mut next) = (vec![from], 0);
    while let Some(&state) = reached.get(next) {
        for row in machine.leaving(state) {
            reached.extend((!reached.contains(&row.to)).then_some(row.to));
        }
        next += 1;
    }
    reached.contains(&to)
}
