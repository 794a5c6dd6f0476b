//! Lets a scenario run on: follow-ups, timers and calls.

use std::time::Duration;

use super::Scenario;
use crate::dispatcher::Unsealed;
use crate::erased::AnyData;
use crate::executor::upcast_and_read;
use crate::ports::{Commit, Ending, Envelope, Receipt};
use crate::{Call, CallResult, Setback, UnitOfWork};

/// Only commands that enqueue each other for ever come to so many.
const MOST_COMMANDS: usize = 100_000;

/// The commands that a scenario ran from its queue, in order.
#[derive(Debug, Clone, Default)]
pub struct Drained(Vec<Receipt>);

impl Drained {
    /// Their names, however they ended.
    pub fn names(&self) -> Vec<&str> {
        self.0.iter().map(|receipt| &*receipt.envelope.name).collect()
    }

    /// Each with how it ended. A fault ends a command as dead at once.
    pub fn receipts(&self) -> &[Receipt] {
        &self.0
    }

    /// Checks that each of them took effect.
    ///
    /// # Panics
    /// If one was rejected or met a fault.
    #[track_caller]
    pub fn succeeded(&self) -> &Self {
        let failed = self.0.iter().find(|receipt| !matches!(receipt.ending, Ending::Done(_)));
        if let Some(Receipt { envelope, ending, errors, .. }) = failed {
            panic!("expected {} to succeed, but got {ending:?} {errors:?}", envelope.name);
        }
        self
    }
}

impl<X: Send + Sync + 'static> Scenario<X> {
    /// Runs the follow-ups that are due, and theirs, as a worker would. Calls stay open until they
    /// are [answered](Self::answer).
    ///
    /// # Panics
    /// If a follow-up is not in the registry, or they never come to an end.
    pub async fn drain(&mut self) -> Drained {
        self.advance(Duration::ZERO).await
    }

    /// Moves the clock on. Each delayed command and timer on the way runs at its own time.
    ///
    /// # Panics
    /// As [`drain`](Self::drain).
    pub async fn advance(&mut self, time: Duration) -> Drained {
        let (until, mut drained) = (self.now + time, Drained::default());
        while let Some(next) = self.memory.next_due(self.now, until) {
            assert!(drained.0.len() < MOST_COMMANDS, "{} goes on for ever", next.name);
            self.now = self.now.max(next.run_at.unwrap_or(self.now));
            drained.0.push(self.run_queued(next).await);
        }
        self.now = until;
        self.aggregates.clone_from(&self.memory.kept().aggregates);
        drained
    }

    /// The open calls of one kind, oldest first, each with its idempotency key.
    ///
    /// # Panics
    /// If one cannot be read back from its stored form.
    pub fn calls<C: Call>(&self) -> Vec<(C, String)> {
        let read = |call: &Envelope| {
            let typed =
                upcast_and_read(crate::erased::read::<C>, C::upcast, C::VERSION, call, &Unsealed);
            let typed = typed.unwrap_or_else(|why| panic!("{}: {why}", C::NAME)).into_typed();
            (typed.unwrap_or_else(|why| panic!("{why}")), call.call_key())
        };
        self.memory.kept().calls.iter().filter(|call| call.name == C::NAME).map(read).collect()
    }

    /// Ends the oldest open call of one kind with this result, and [drains](Self::drain).
    ///
    /// # Panics
    /// If no such call is open.
    pub async fn answer<C: Call>(&mut self, result: CallResult<C::Reply>) -> Drained {
        let stored = |reply: &dyn AnyData| {
            reply.stored_json(&Unsealed).unwrap_or_else(|why| panic!("{why}"))
        };
        let result = match result {
            CallResult::Done(reply) => CallResult::Done(stored(&reply)),
            CallResult::Refused(problem) => CallResult::Refused(problem),
            CallResult::Unknown(why) => CallResult::Unknown(why),
        };
        {
            let mut kept = self.memory.kept();
            let oldest = kept.calls.iter().position(|call| call.name == C::NAME);
            let call =
                kept.calls.remove(oldest.unwrap_or_else(|| panic!("no {} is open", C::NAME)));
            let answer = self.executor.answer_to(&call, &result);
            kept.queue.push(answer.unwrap_or_else(|why| panic!("{why}")));
        }
        self.drain().await
    }

    /// Takes in an event of another context or service, with this JSON as its data, in the tenant of
    /// the [caller](Self::by). Then it [drains](Self::drain).
    ///
    /// # Panics
    /// If the registry does not receive such events.
    pub async fn receive(&mut self, source: &str, kind: &str, data: &crate::Json) -> Drained {
        let event = serde_json::json!({
            "specversion": "1.0", "id": crate::clock::new_id(), "source": source, "type": kind,
            "tenant": self.caller.tenant(), "data": data,
        });
        let command = self.executor.envelope_for(event.to_string().as_bytes(), self.now);
        let command = command.unwrap_or_else(|| panic!("nothing receives {kind} from {source}"));
        self.memory.kept().queue.push(command);
        self.drain().await
    }

    async fn run_queued(&self, command: Envelope) -> Receipt {
        let mut work = UnitOfWork::new(self.memory.clone());
        let (mut commit, ending, errors) =
            match self.executor.run_at(&command, &mut work, self.now).await {
                Ok((commit, ending)) => (commit, ending, Vec::new()),
                Err(Setback::Unknown) => {
                    panic!("{} was enqueued, but is not in the registry", command.name)
                }
                Err(setback) => (Commit::default(), Ending::Dead, vec![setback.to_string()]),
            };
        commit.receipts.push(Receipt::new(0, command, ending, errors));
        self.executor.commit_alone(commit).await.unwrap_or_else(|setback| panic!("{setback}"))
    }
}
