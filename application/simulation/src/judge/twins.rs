//! Checks that take two plays: a story, and a twin of it that must go the same way.

use std::collections::BTreeSet;

use ladework_bus::ports::{Entry, Projection, Snapshot, Span};
use ladework_bus::{Fault, Subject};

use super::{Judge, Play};
use crate::Check;
use crate::check::Broken;
use crate::database::{Databases, Outcome, readable};
use crate::memory::anatomy_of;
use crate::rig::{Reception, Told};
use crate::story::{Action, Step};

impl Judge {
    /// The story must be calm.
    pub(super) fn compare_with_twins(&self, play: &Play) -> Result<(), Broken> {
        let is_wait = |step: &Step| matches!(step.action, Action::Wait { .. });
        let not_rejected = |_: &Step, told: &Told| told.reception != Reception::Rejected;
        self.compare(play, Check::Rejections, "without the rejections", not_rejected, |_| true)?;

        let acting = play.steps.iter().filter(|step| !is_wait(step));
        let tenants: BTreeSet<_> = acting.map(|step| step.tenant.as_deref()).collect();
        tenants.into_iter().try_for_each(|tenant| {
            let own = |step: &Step, _: &Told| is_wait(step) || step.tenant.as_deref() == tenant;
            let is_own = |subject: &Subject| subject.tenant() == tenant;
            self.compare(play, Check::Tenants, "without the other tenants", own, is_own)
        })
    }

    fn compare(
        &self,
        play: &Play,
        check: Check,
        how: &str,
        keeps: impl Fn(&Step, &Told) -> bool,
        counts: impl Fn(&Subject) -> bool,
    ) -> Result<(), Broken> {
        let all = 0..play.steps.len();
        let kept: Vec<_> =
            all.clone().filter(|at| keeps(&play.steps[*at], &play.told[*at])).collect();
        if kept.len() == all.len() || !self.rules.include(check) {
            return Ok(());
        }
        let Err(detail) = self.play_twin(play, &kept, how, counts) else { return Ok(()) };
        // Unless the story agrees with itself, what was left out is not to blame.
        match self.play_twin(play, &all.collect::<Vec<_>>(), "the second time", |_| true) {
            Ok(()) => Err(Broken::new(check, detail)),
            Err(_) if !self.rules.include(Check::Repeats) => Ok(()),
            Err(detail) => {
                let advice =
                    "a handler must take the time from work.now(), and a new id from work.id()";
                Err(Broken::new(Check::Repeats, format!("{detail}\n{advice}")))
            }
        }
    }

    fn play_twin(
        &self,
        play: &Play,
        kept: &[usize],
        how: &str,
        counts: impl Fn(&Subject) -> bool,
    ) -> Result<(), String> {
        let mut twin = Play::new(self);
        for &at in kept {
            let played = twin.scene(&play.steps[at..=at]);
            twin.told.last().map_or(Ok(()), |told| same_lines(at, &play.told[at], told, how))?;
            played
                .map_err(|broken| format!("{how}, step {} breaks \"{}\"", at + 1, broken.check))?;
        }
        play.subjects.union(&twin.subjects).filter(|it| counts(it)).try_for_each(|subject| {
            let [ours, theirs] = [play, &twin].map(|it| it.memory().aggregates.get(subject));
            same_state(subject, ours.as_ref(), theirs.as_ref(), how)
        })
    }

    /// Holds the sums and rows that were `kept` to those that follow from the aggregates in memory.
    pub(super) fn compare_projections(
        &self,
        play: &Play,
        how: &str,
        mut kept: impl FnMut(&Projection) -> Result<Vec<Entry>, Fault>,
    ) -> Result<(), Broken> {
        if !self.rules.include(Check::Projections) {
            return Ok(());
        }
        let (bus, all) = (play.bus(), play.memory().aggregates.all(|_| true));
        let broken = |why: String| Broken::new(Check::Projections, why);
        for projection in readable(&bus) {
            let fresh =
                projection.among(all.iter().map(|(subject, it)| (subject, it)), &Span::whole());
            let both = fresh.and_then(|fresh| Ok((fresh, kept(projection)?)));
            let (fresh, kept) = both.map_err(|fault| broken(fault.to_string()))?;
            if fresh != kept {
                let name = projection.name();
                return Err(broken(format!("afresh, {name} is {fresh:?}\n{how}, it is {kept:?}")));
            }
        }
        Ok(())
    }

    pub(crate) fn compare_with_database(&self, play: &Play) -> Result<(), Broken> {
        const HOW: &str = "on the database";
        let is_calm = |_: &&Databases| play.steps.iter().all(Step::is_calm);
        let Some(databases) = self.databases.as_ref().filter(is_calm) else { return Ok(()) };
        let subjects: Vec<_> = play.subjects.iter().cloned().collect();
        let Outcome { told, loaded, mut projected } = databases.play(&play.steps, &subjects);
        let parted =
            play.told.iter().zip(&told).position(|(ours, theirs)| ours.lines != theirs.lines);
        if parted.is_some_and(|at| told[at].lines.iter().any(|line| is_by_a_constraint(line))) {
            return Ok(());
        }
        let steps = play.told.iter().zip(&told).enumerate();
        let steps = steps.map(|(at, (ours, theirs))| same_lines(at, ours, theirs, HOW));
        let states = subjects.iter().zip(loaded).map(|(subject, loaded)| {
            let theirs = loaded.map_err(|fault| format!("{subject} does not load: {fault}"))?;
            same_state(
                subject,
                play.memory().aggregates.get(subject).as_ref(),
                theirs.as_ref(),
                HOW,
            )
        });
        steps
            .chain(states)
            .collect::<Result<(), _>>()
            .map_err(|why| Broken::new(Check::Database, why))?;
        self.compare_projections(play, HOW, |it| {
            projected.remove(it.name()).unwrap_or(Ok(Vec::new()))
        })
    }
}

/// Memory does not know a table's foreign keys and unique columns, so two stories part there.
fn is_by_a_constraint(line: &str) -> bool {
    line.contains("rejected as still_referenced: ")
        || line.contains("rejected as already_exists: another ")
}

fn same_lines(at: usize, ours: &Told, theirs: &Told, how: &str) -> Result<(), String> {
    if ours.lines == theirs.lines && ours.broken.is_some() == theirs.broken.is_some() {
        return Ok(());
    }
    let lines = theirs.lines.iter().chain(theirs.broken.as_ref().map(|it| &it.detail));
    let lines = lines.map(String::as_str).collect::<Vec<_>>().join("; ");
    Err(format!(
        "{how}, step {} gives: {}",
        at + 1,
        if lines.is_empty() { "nothing" } else { &lines }
    ))
}

fn same_state(
    subject: &Subject,
    ours: Option<&Snapshot>,
    theirs: Option<&Snapshot>,
    how: &str,
) -> Result<(), String> {
    let Some(anatomy) = ours.or(theirs).and_then(anatomy_of) else { return Ok(()) };
    if ours.zip(theirs).is_some_and(|(one, other)| (anatomy.equal)(&*one.state, &*other.state)) {
        return Ok(());
    }
    let show =
        |it: Option<&Snapshot>| it.map_or("absent".to_owned(), |it| (anatomy.show)(&*it.state));
    Err(format!("{subject} ends as {}\n{how}, it is {}", show(ours), show(theirs)))
}
