//! Hands commands to the workers.

use uuid::Uuid;

use super::{Accepted, Dispatcher, fingerprint};
use crate::middleware::{Call, Purpose, run_through};
use crate::ports::Envelope;
use crate::{Fault, Outcome};

/// A command that a worker will run, or has run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Enqueued {
    /// The id to look it up by. For a duplicate it is the id of the first command with the key.
    pub id: Uuid,
    /// Whether a pending or done command had the key, so that nothing was enqueued.
    pub duplicate: bool,
}

impl Dispatcher {
    /// Enqueues a command, durably.
    pub async fn enqueue(&self, command: Accepted) -> Outcome<Enqueued> {
        let outcome = self.enqueue_all(vec![command]).await?.pop();
        outcome.unwrap_or_else(|| Err(unanswered().into()))
    }

    /// Does all that [`enqueue`](Self::enqueue) does short of writing, for an adapter that writes the
    /// command in a transaction of the application's own.
    pub async fn clear_for_queue(&self, command: Accepted) -> Outcome<(Envelope, Enqueued)> {
        let Accepted { command, envelope, .. } = command;
        let call = Call::of(&envelope, &*command, Purpose::Enqueue);
        run_through(&self.executor.catalog.middleware, call, async { Ok(()) }).await?;
        let mut enqueued = Enqueued { id: envelope.id, duplicate: false };
        if let Some(key) = &envelope.key
            && let Some(holder) = self.store.key_holder(key).await?
        {
            let digest = envelope.fingerprint.as_deref();
            fingerprint::require_same(digest, &holder, self.store.sealer())?;
            enqueued = Enqueued { id: holder.command, duplicate: true };
        }
        Ok((envelope, enqueued))
    }

    /// Enqueues commands in order, in one transaction, and returns the outcome of each. One that is
    /// refused does not stop the others.
    pub async fn enqueue_all(
        &self,
        commands: Vec<Accepted>,
    ) -> Result<Vec<Outcome<Enqueued>>, Fault> {
        let mut envelopes = Vec::with_capacity(commands.len());
        let mut admissions = Vec::with_capacity(commands.len());
        for Accepted { command, envelope, .. } in commands {
            let call = Call::of(&envelope, &*command, Purpose::Enqueue);
            let allowed =
                run_through(&self.executor.catalog.middleware, call, async { Ok(()) }).await;
            admissions.push(allowed.map(|()| {
                let admission = (envelope.id, envelope.fingerprint.clone());
                envelopes.push(envelope);
                admission
            }));
        }
        let mut holders = self.store.enqueue(envelopes).await?.into_iter();
        let outcomes = admissions.into_iter().map(|admission| {
            let (id, digest) = admission?;
            let Some(holder) = holders.next().ok_or_else(unanswered)? else {
                return Ok(Enqueued { id, duplicate: false });
            };
            fingerprint::require_same(digest.as_deref(), &holder, self.store.sealer())?;
            Ok(Enqueued { id: holder.command, duplicate: true })
        });
        Ok(outcomes.collect())
    }
}

fn unanswered() -> Fault {
    Fault::new("the store answered for fewer commands than it was given")
}
