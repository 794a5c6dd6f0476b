//! Runs a command now.

use std::time::Duration;

use uuid::Uuid;

use super::{Accepted, Dispatcher, fingerprint};
use crate::clock::now;
use crate::erased::AnyData;
use crate::middleware::{Call, Purpose, run_through};
use crate::{Failure, Fault, Outcome, Payload, Setback, UnitOfWork};

/// A send waits out another client's lock with this many pauses: about half a minute in all.
const MOST_LOCK_WAITS: u32 = 100;
const LOCK_PAUSE: Duration = Duration::from_millis(100);

/// A command that took effect.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sent<R = String> {
    /// The id that it is recorded under.
    pub id: Uuid,
    /// Its reply. From a [`Dispatcher`] this is JSON.
    pub reply: R,
    /// Whether it had been done before under the same key, and this is the first reply again.
    pub duplicate: bool,
}

type AnySent = Sent<Box<dyn AnyData>>;

impl Dispatcher {
    /// Runs a command and commits it. A rejection is recorded too.
    pub async fn send(&self, command: Accepted) -> Outcome<Sent> {
        let Sent { id, reply, duplicate } = self.send_any(command).await?;
        Ok(Sent { id, reply: reply.api_json()?, duplicate })
    }

    /// Runs a command as [`send`](Self::send) would, but commits and records nothing.
    pub async fn rehearse(&self, command: &Accepted) -> Outcome<Sent> {
        let Sent { id, reply, duplicate } = match self.replay(command).await? {
            Some(first) => first,
            None => self.try_out(command).await?,
        };
        Ok(Sent { id, reply: reply.api_json()?, duplicate })
    }

    async fn try_out(&self, Accepted { route, command, envelope }: &Accepted) -> Outcome<AnySent> {
        let mut work = UnitOfWork::new(self.store.clone());
        let ran = self.executor.run_typed(route, &**command, envelope, &mut work, now()).await;
        let (_, ending, typed) = ran.map_err(Fault::from)?;
        Ok(Sent { id: envelope.id, reply: ending.outcome(typed)?.reply, duplicate: false })
    }

    pub(crate) async fn send_any(&self, accepted: Accepted) -> Outcome<AnySent> {
        if accepted.envelope.run_at.is_some() {
            return Err(Failure::rejected(
                "invalid_input",
                "a command with run_at must be enqueued",
            ));
        }
        let Accepted { route, command, envelope } = &accepted;
        let _turn = self.subjects.wait(&envelope.subject).await;
        let (mut conflicts, mut lock_waits, mut contested) = (0, 0, None);
        loop {
            if let Some(first) = self.replay(&accepted).await? {
                return Ok(first);
            }
            let ended = self.executor.run_alone(route, &**command, envelope, now()).await;
            // Never two at once, so that no two sends can wait for each other.
            drop(contested.take());
            match ended {
                Ok(ended) => {
                    return Ok(Sent { id: envelope.id, reply: ended?.reply, duplicate: false });
                }
                Err(Setback::Superseded) => {}
                Err(Setback::Locked(_)) if lock_waits < MOST_LOCK_WAITS => {
                    lock_waits += 1;
                    tokio::time::sleep(LOCK_PAUSE).await;
                }
                Err(Setback::Conflict(aggregates)) => {
                    conflicts += 1;
                    let Some(pause) = self.pause_after_conflict(&accepted, conflicts) else {
                        let (name, why) = (&envelope.name, Setback::Conflict(aggregates));
                        let lost = format!("{name} lost {conflicts} times: {why}");
                        return Err(Fault::new(lost).into());
                    };
                    tokio::time::sleep(pause).await;
                    if let Some(aggregate) = aggregates.iter().min() {
                        contested = Some(self.contested.wait(aggregate).await);
                    }
                }
                Err(setback) => return Err(Fault::from(setback).into()),
            }
        }
    }

    fn pause_after_conflict(&self, accepted: &Accepted, conflicts: u32) -> Option<Duration> {
        let call = Call::of(&accepted.envelope, &*accepted.command, Purpose::Run);
        let mut middleware = self.executor.catalog.middleware.iter();
        middleware.find_map(|each| each.after_conflict(call, conflicts))
    }

    /// The reply of the done command that has this one's key.
    async fn replay(&self, accepted: &Accepted) -> Outcome<Option<AnySent>> {
        let Accepted { route, command, envelope } = accepted;
        let Some(key) = &envelope.key else { return Ok(None) };
        let Some(holder) = self.store.key_holder(key).await? else { return Ok(None) };
        let call = Call::of(envelope, &**command, Purpose::Replay);
        run_through(&self.executor.catalog.middleware, call, async { Ok(()) }).await?;
        fingerprint::require_same(envelope.fingerprint.as_deref(), &holder, self.store.sealer())?;

        let id = holder.command;
        // The holder may have been pruned, rejected or given up since its key was read.
        let Some(first) = self.store.command(id).await? else { return Ok(None) };
        if first.envelope.name != envelope.name {
            let detail = format!("command {id} has this key, and is a {}", first.envelope.name);
            return Err(Failure::rejected("key_reused", detail));
        }
        match (first.reply, first.finished_at) {
            (Some(stored), _) => {
                let reply = (route.read_reply)(self.stored(), Payload::Json(&stored));
                Ok(Some(Sent { id, reply: reply.map_err(Fault::new)?, duplicate: true }))
            }
            (None, Some(_)) => Ok(None),
            (None, None) => {
                let detail = format!("command {id} has this key and is still in the queue");
                Err(Failure::rejected("key_pending", detail))
            }
        }
    }
}
