//! The queue, the timers, the calls and the idempotency keys.

use chrono::{DateTime, Utc};
use foldhash::HashMap;
use ladework_bus::Subject;
use ladework_bus::ports::{Claim, Claimed, CommandRecord, CommandState, Commit, CommitError};
use ladework_bus::ports::{Ending, Envelope, Erasure, KeptCommand, Lanes, Receipt};
use ladework_bus::ports::{RecordedEvent, Roster};
use ladework_bus::testing::stage::UNSEALED;

#[derive(Default)]
pub(crate) struct Books {
    pub(crate) now: DateTime<Utc>,
    /// By position.
    pub(crate) queue: Vec<Claimed>,
    /// The commands whose time has not come, in the order that they came in.
    pub(crate) scheduled: Vec<Envelope>,
    pub(crate) events: Vec<RecordedEvent>,
    /// The calls that a service has acted on.
    pub(crate) performed: Vec<Envelope>,
    /// The calls that have been asked for, and not yet taken.
    pub(super) calls: Vec<Envelope>,
    /// The pending and done commands that were sent with a key.
    pub(super) keys: HashMap<String, CommandRecord>,
    pub(super) roster: Roster,
    positions: i64,
}

impl Books {
    /// Refuses the commit of a command that has been cancelled, or whose key is taken.
    pub(super) fn admit(&self, commit: &Commit) -> Result<(), CommitError> {
        commit.receipts.iter().try_for_each(|it| match (it.position, &it.envelope.key) {
            (Some(position), _) if self.queue.iter().all(|it| it.position != position) => {
                Err(CommitError::Fenced)
            }
            (None, Some(key)) if self.keys.contains_key(key) => Err(CommitError::KeyTaken),
            _ => Ok(()),
        })
    }

    pub(super) fn enter(&mut self, commit: &Commit) {
        commit.receipts.iter().for_each(|receipt| self.end(receipt));
        // Nothing else happens during the pause of a hold, so it is over at once.
        if let Some(hold) = &commit.hold {
            self.set_errors(hold.position, &hold.errors);
            self.queue.retain(|it| hold.pause.is_some() || it.position != hold.position);
        }
        commit.erasures.iter().for_each(|erasure| self.clear(erasure.clone()));
        for timer in &commit.cancelled_timers {
            self.scheduled.retain(|it| it.key.as_ref() != Some(timer));
            self.queue.retain(|it| it.envelope.key.as_ref() != Some(timer));
        }
        commit.follow_ups.iter().for_each(|follow_up| self.enqueue(follow_up.clone()));
        self.calls.extend_from_slice(&commit.calls);
        self.events.extend_from_slice(&commit.events);
    }

    fn clear(&mut self, mut erasure: Erasure) {
        let queued = self.queue.iter_mut().map(|command| &mut command.envelope);
        let waiting: Vec<_> = queued.chain(&mut self.scheduled).collect();
        let mut cleared: Vec<_> =
            waiting.iter().map(|it| KeptCommand::new((**it).clone())).collect();
        erasure.clear(&mut self.events, &mut cleared, UNSEALED);
        waiting.into_iter().zip(cleared).for_each(|(waiting, it)| *waiting = it.envelope);
    }

    fn end(&mut self, Receipt { position, envelope, ending, .. }: &Receipt) {
        self.queue.retain(|it| Some(it.position) != *position);
        let Some(key) = envelope.key.as_ref().filter(|_| envelope.timer().is_none()) else {
            return;
        };
        if let Ending::Done(reply) = ending {
            let mut done = CommandRecord::new(envelope.clone(), CommandState::Done);
            (done.reply, done.finished_at) = (Some(reply.clone()), Some(self.now));
            self.keys.insert(key.clone(), done);
        } else {
            self.keys.remove(key);
        }
    }

    pub(super) fn enqueue(&mut self, command: Envelope) {
        if command.run_at.is_some_and(|time| time > self.now) {
            return self.scheduled.push(command);
        }
        self.positions += 1;
        self.queue.push(Claimed::new(self.positions, lane_of(&command.subject), command));
    }

    pub(super) fn admit_due(&mut self) {
        let mut scheduled = std::mem::take(&mut self.scheduled);
        scheduled.sort_by_key(|command| (command.run_at, command.id));
        for command in scheduled {
            self.enqueue(command);
        }
    }

    pub(super) fn claim(&self, claim: &Claim, wanted: impl Fn(&Subject) -> bool) -> Vec<Claimed> {
        let is_free = |command: &&Claimed| {
            wanted(&command.envelope.subject)
                && !(command.lane & claim.lanes).is_empty()
                && !claim.in_hand.contains(&command.position)
                && !claim.busy.contains(&command.envelope.subject)
        };
        self.queue.iter().filter(is_free).take(claim.limit).cloned().collect()
    }

    pub(super) fn set_errors(&mut self, position: i64, errors: &[String]) {
        if let Some(command) = self.queue.iter_mut().find(|it| it.position == position) {
            command.errors = errors.to_vec();
        }
    }
}

fn lane_of(subject: &Subject) -> Lanes {
    Lanes::only(subject.as_str().bytes().fold(0, |sum: u32, byte| sum.wrapping_add(byte.into())))
}
