//! Runs a command now.

use uuid::Uuid;

use super::{Accepted, Dispatcher, fingerprint, now};
use crate::erased::AnyData;
use crate::middleware::{Call, Purpose, run_through};
use crate::ports::{Commit, CommitError, Ending, Receipt};
use crate::{Failure, Fault, Outcome, Payload, UnitOfWork};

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
            None => {
                Sent { id: command.id(), reply: self.try_once(command).await?.0, duplicate: false }
            }
        };
        Ok(Sent { id, reply: reply.api_json()?, duplicate })
    }

    pub(crate) async fn send_any(&self, accepted: Accepted) -> Outcome<AnySent> {
        if accepted.envelope.run_at.is_some() {
            return Err(Failure::rejected(
                "invalid_input",
                "a command with run_at must be enqueued",
            ));
        }
        let _turn = self.turns.wait(accepted.subject()).await;
        let mut conflicts = 0;
        loop {
            if let Some(first) = self.replay(&accepted).await? {
                return Ok(first);
            }
            let problem = match self.try_once(&accepted).await {
                Ok((reply, commit, stored_reply)) => {
                    match self.record(&accepted, commit, Ending::Done(stored_reply)).await {
                        Ok(()) => return Ok(Sent { id: accepted.id(), reply, duplicate: false }),
                        Err(CommitError::KeyTaken) => continue,
                        Err(CommitError::Conflict) => {
                            conflicts += 1;
                            self.pause_after_conflict(&accepted, conflicts).await?;
                            continue;
                        }
                        Err(CommitError::Taken(problem)) => problem,
                        Err(CommitError::Fault(fault)) => return Err(fault.into()),
                        Err(other) => return Err(Fault::new(other).into()),
                    }
                }
                Err(Failure::Rejected(problem)) if problem.code() != "forbidden" => problem,
                // A caller who may not write must not be able to fill the ledger either.
                Err(failure) => return Err(failure),
            };
            // The refusal may be the doing of a twin that another process has just committed.
            if let Some(first) = self.replay(&accepted).await? {
                return Ok(first);
            }
            let ending = Ending::Rejected(problem.clone());
            return Err(match self.record(&accepted, Commit::default(), ending).await {
                Err(CommitError::Fault(fault)) => fault.into(),
                _ => problem.into(),
            });
        }
    }

    async fn try_once(&self, accepted: &Accepted) -> Outcome<(Box<dyn AnyData>, Commit, String)> {
        let mut work = UnitOfWork::new(self.store.clone());
        self.stage(&accepted.route, &*accepted.command, &accepted.envelope, &mut work).await
    }

    async fn record(
        &self,
        accepted: &Accepted,
        mut commit: Commit,
        ending: Ending,
    ) -> Result<(), CommitError> {
        let envelope = accepted.envelope.clone();
        commit.receipts.push(Receipt { position: None, envelope, ending, errors: Vec::new() });
        self.commit(&commit).await
    }

    /// Commits to the store, and counts the commands that ended in the metrics.
    #[doc(hidden)]
    pub async fn commit(&self, commit: &Commit) -> Result<(), CommitError> {
        self.store.commit(commit).await?;
        let now = now();
        for Receipt { envelope, ending, .. } in &commit.receipts {
            if let Some(known) = self.catalog.commands.get(&*envelope.name) {
                let due = envelope.run_at.unwrap_or(envelope.accepted_at);
                known.meters.count(ending, (now - due).to_std().unwrap_or_default());
            }
        }
        Ok(())
    }

    async fn pause_after_conflict(&self, accepted: &Accepted, conflicts: u32) -> Result<(), Fault> {
        let call = Call::of(&accepted.envelope, &*accepted.command, Purpose::Run);
        let mut middleware = self.catalog.middleware.iter();
        let pause = middleware.find_map(|each| each.after_conflict(call, conflicts));
        let pause = pause.ok_or_else(|| {
            let name = call.name();
            Fault::new(format_args!("{name} lost {conflicts} times to changes by other commands"))
        })?;
        tokio::time::sleep(pause).await;
        Ok(())
    }

    /// The reply of the done command that has this one's key.
    async fn replay(&self, accepted: &Accepted) -> Outcome<Option<AnySent>> {
        let Accepted { route, command, envelope } = accepted;
        let Some(key) = &envelope.key else { return Ok(None) };
        let Some(holder) = self.store.key_holder(key).await? else { return Ok(None) };
        let call = Call::of(envelope, &**command, Purpose::Replay);
        run_through(&self.catalog.middleware, call, async { Ok(()) }).await?;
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
