//! Commits a chain of commands in one transaction, and finds the one at fault if that fails.

use ladework_bus::ports::{Commit, CommitError, Refused};
use ladework_bus::{Fault, Problem, Subject};

use crate::constraints::Constraints;
use crate::projections::Shares;
use crate::write::{
    Arrangement, Cancellations, Plan, Refusal, Staged, before_removal, through_miss,
};
use crate::{Database, Error};

impl Database {
    /// A refusal that is one command's doing does not say whose, so the chain is halved until it does.
    pub(super) async fn commit_in_parts(&self, commits: &[Commit]) -> Result<(), Refused> {
        self.begin_projections(commits).await;
        let is_deferred = self.any_table(commits, |table| table.is_checked_at_commit);
        let (mut made, mut length) = (0, if is_deferred { 1 } else { commits.len() });
        while made < commits.len() {
            let part = &commits[made..commits.len().min(made + length)];
            let part =
                &part[..Cancellations::before_cancelled_timer(part).min(before_removal(part))];
            let part = &part[..through_miss(part)];
            let Err(refusal) = self.write_part(part).await else {
                made += part.len();
                if part.iter().any(|commit| !commit.erasures.is_empty())
                    && let Err(why) = Box::pin(self.clear_empty_sums()).await
                {
                    tracing::warn!("the keys of emptied sums stay until a worker tidies up: {why}");
                }
                continue;
            };
            if let Refusal::Failed(error, _) = &refusal {
                self.0.damage.note(error);
            }
            let (error, aggregates) = explain(refusal, part, self.0.schema.has_tenants);
            let has_culprit = match &error {
                CommitError::Fault(fault) => !fault.is_unavailable(),
                CommitError::Locked => aggregates.is_empty(),
                other => matches!(other, CommitError::Taken(_)),
            };
            if !has_culprit || part.len() == 1 {
                let mut refused = Refused::new(made, error);
                refused.aggregates = aggregates;
                return Err(refused);
            }
            length = part.len().div_ceil(2);
        }
        Ok(())
    }

    async fn write_part(&self, commits: &[Commit]) -> Result<(), Refusal> {
        let (mut arrangement, cleared) = (Arrangement::default(), self.cleared_by(commits).await?);
        loop {
            let mut staged = self.stage(commits, &arrangement)?;
            if let Some(cleared) = &cleared {
                cleared.stage(self.engine(), &mut staged);
            }
            let can_be_rearranged = staged.in_order && commits.len() == 1;
            let written = self.0.driver.write(staged).await;
            let Err(Refusal::Failed(error, Some(culprit))) = &written else { return written };
            let changes = commits[0].changes.iter().filter(|change| change.writes());
            if !(can_be_rearranged && arrangement.revise(error, culprit, changes.count())) {
                return written;
            }
        }
    }

    fn stage(&self, commits: &[Commit], arrangement: &Arrangement) -> Result<Staged, Refusal> {
        let worker = commits.iter().find_map(|commit| commit.worker);
        let (toolkit, mut staged) = (&self.0.toolkit, Staged::for_commits(worker, commits.len()));
        if worker.is_none() {
            let changes = commits.iter().flat_map(|commit| &commit.changes);
            staged.read_at = changes.filter_map(|change| change.before.as_ref()?.read_at).min();
        }
        staged.alone = self.any_table(commits, |table| table.is_checked_at_commit);
        let is_observed =
            commits.len() > 1 && self.any_table(commits, |table| table.has_own_trigger);
        let mut plan = Plan::new(commits.len(), is_observed, &self.0.keys);
        for (command, commit) in commits.iter().enumerate() {
            commit.receipts.iter().for_each(|receipt| toolkit.receipt(receipt, &mut staged));
            commit.hold.iter().for_each(|hold| toolkit.hold(hold, &mut staged));
            commit.events.iter().for_each(|event| toolkit.event(event, &mut staged));
            commit.calls.iter().for_each(|call| toolkit.calls.ask(call, &mut staged));
            for subject in &commit.absent {
                self.require_tenants_for(subject.tenant())?;
                plan.absent(subject, &self.mapped(subject.kind())?.1);
            }
            for lookup in &commit.missed {
                let statements = &self.mapped(lookup.aggregate)?.1;
                self.0.misses.expect(lookup, commit, statements, self.engine(), &mut staged)?;
            }
            for change in &commit.changes {
                self.require_tenants_for(change.subject.tenant())?;
                let statements = &self.mapped(change.subject.kind())?.1;
                if change.removed {
                    plan.remove(change, commit.events.first().map(|it| it.causation), statements);
                } else {
                    plan.change(command, change, statements).map_err(Error::from)?;
                }
            }
        }
        let cancellations = Cancellations::of(commits);
        cancellations.keys().for_each(|key| toolkit.timers.cancel(key, &mut staged));
        for (command, commit) in commits.iter().enumerate() {
            let standing = commit.follow_ups.iter().filter(|it| !cancellations.cover(command, it));
            standing.for_each(|next| toolkit.enqueue(next, &mut staged));
        }
        plan.stage(arrangement, &mut staged).map_err(Error::from)?;
        staged.shares = Shares::of(commits, self)?;
        Ok(staged)
    }

    /// Whether the commits write to an aggregate whose tables are like this.
    fn any_table(&self, commits: &[Commit], is: impl Fn(&Constraints) -> bool) -> bool {
        let changed = commits.iter().flat_map(|it| &it.changes).filter(|it| it.writes());
        let mut tables = changed.filter_map(|change| self.0.aggregates.get(change.subject.kind()));
        tables.any(|(_, statements)| is(statements.constraints()))
    }
}

fn explain(refusal: Refusal, commits: &[Commit], has_tenants: bool) -> (CommitError, Vec<Subject>) {
    let was_added_blindly = |subject: &Subject| {
        let mut changes = commits.iter().flat_map(|commit| &commit.changes);
        changes.any(|change| change.subject == *subject && change.blind && change.before.is_none())
    };
    let removed = || commits[0].changes.iter().filter(|it| it.removed).map(|it| &it.subject);
    let error = match refusal {
        Refusal::Stale(stale) if !stale.is_empty() && stale.iter().all(was_added_blindly) => {
            CommitError::Taken(Problem::already_exists(&stale[0]))
        }
        Refusal::Stale(aggregates) => return (CommitError::Conflict, aggregates),
        Refusal::Locked(aggregates) => return (CommitError::Locked, aggregates),
        Refusal::Fenced => CommitError::Fenced,
        Refusal::KeyTaken => CommitError::KeyTaken,
        Refusal::Failed(Error::Unique(columns), Some(culprit)) => {
            let columns =
                columns.strip_prefix("tenant, ").filter(|_| has_tenants).unwrap_or(&columns);
            let detail = format!("another {} has the same {columns}", culprit.subject.kind());
            CommitError::Taken(Problem::new("already_exists", detail))
        }
        // A key that is checked only at the commit names no culprit.
        Refusal::Failed(error, culprit)
            if error.is_foreign_key()
                && let Some(kept) = removed()
                    .find(|it| culprit.as_ref().is_none_or(|culprit| culprit.subject == **it)) =>
        {
            let (kind, key) = (kept.kind(), kept.key());
            let detail = format!("{kind} {key} cannot be removed while other data refers to it");
            CommitError::Taken(Problem::new("still_referenced", detail))
        }
        // Its rows were too slow on their own.
        Refusal::Failed(Error::TimedOut(why), _) => Fault::new(why).into(),
        Refusal::Failed(error, _) => Fault::from(error).into(),
    };
    (error, Vec::new())
}
