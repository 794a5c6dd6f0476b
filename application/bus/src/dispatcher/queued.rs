//! Runs a command up to its commit: the part that a worker and a direct send share.

use ladework_model::{ReadError, Writing};
use uuid::Uuid;

use super::{Dispatcher, accept, now};
use crate::catalog::Schedule;
use crate::erased::{AnyData, CommandRoute};
use crate::middleware::{Call, Purpose};
use crate::ports::{Commit, Envelope, RecordedEvent};
use crate::{Failure, Fault, Json, Outcome, Payload, UnitOfWork};

/// What came of running a queued command. Nothing has been committed yet.
#[doc(hidden)]
#[derive(Debug)]
#[non_exhaustive]
pub enum Ran {
    /// It succeeded, with these effects and this reply in stored form.
    Done(Commit, String),
    /// It was rejected, or met a fault.
    Failed(Failure),
    /// Its payload cannot be read, now or on any later attempt.
    Undecodable(String),
    /// This bus does not have its type, or has only an older version.
    Unknown,
}

impl Dispatcher {
    /// Decodes a queued command and runs it. The next command that is run with the same `work` sees
    /// this one's changes.
    #[doc(hidden)]
    pub async fn run(&self, envelope: &Envelope, work: &mut UnitOfWork) -> Ran {
        let known = self.catalog.commands.get(&*envelope.name).map(|known| &known.route);
        let Some(route) = known.filter(|route| route.kind.version >= envelope.version) else {
            return Ran::Unknown;
        };
        let command = match self.decode(route, envelope) {
            Ok(command) => command,
            Err(ran) => return *ran,
        };
        match self.stage(route, &*command, envelope, work).await {
            Ok((_, commit, stored_reply)) => Ran::Done(commit, stored_reply),
            Err(failure) => Ran::Failed(failure),
        }
    }

    /// A schedule's command, ready for the queue.
    #[doc(hidden)]
    pub fn scheduled(&self, schedule: &Schedule) -> Outcome<Envelope> {
        accept::envelope(schedule.kind, &*schedule.command, None, self.store.sealer(), now())
    }

    fn decode(
        &self,
        route: &CommandRoute,
        envelope: &Envelope,
    ) -> Result<Box<dyn AnyData>, Box<Ran>> {
        let undecodable = |why: &dyn std::fmt::Display| {
            Box::new(Ran::Undecodable(format!("the payload cannot be read: {why}")))
        };
        if envelope.version == Envelope::AS_SENT {
            let payload = Payload::Json(&envelope.payload);
            let command = accept::read_input(route.read, payload, envelope.accepted_at);
            let command = command.map_err(|failure| undecodable(&failure))?;
            return match (route.kind.subject)(&*command) {
                Some(subject) if subject != envelope.subject => {
                    Err(Box::new(Ran::Undecodable(format!(
                        "it was enqueued for {}, but its subject is {subject}",
                        envelope.subject
                    ))))
                }
                _ => Ok(command),
            };
        }
        let upcast;
        let mut payload = &envelope.payload;
        if envelope.version < route.kind.version {
            let mut tree: Json = serde_json::from_str(payload).map_err(|why| undecodable(&why))?;
            for from in envelope.version..route.kind.version {
                (route.upcast)(from, &mut tree).map_err(|why| undecodable(&why))?;
            }
            upcast = tree.to_string();
            payload = &upcast;
        }
        let reading = self.stored().at(envelope.accepted_at);
        (route.read)(reading, Payload::Json(payload)).map_err(|error| match error {
            // Another worker, or this one after a restart, may have the key.
            ReadError::Sealed(why) => Box::new(Ran::Failed(Fault::new(why).into())),
            other => undecodable(&other),
        })
    }

    /// Runs the handler, and turns its effects and its reply into their stored forms.
    pub(super) async fn stage(
        &self,
        route: &CommandRoute,
        command: &dyn AnyData,
        envelope: &Envelope,
        work: &mut UnitOfWork,
    ) -> Outcome<(Box<dyn AnyData>, Commit, String)> {
        let now = now();
        work.begin(now);
        let call = Call::of(envelope, command, Purpose::Run);
        let (reply, effects) = self.catalog.execute(&*self.context, route, call, work).await?;

        let sealer = self.store.sealer();
        let mut commit = Commit { changes: effects.changes, ..Commit::default() };
        for (subject, event) in effects.events {
            let payload = event.json(&Writing::stored().sealer(sealer)).map_err(Fault::new)?;
            commit.events.push(RecordedEvent {
                version: event.version(),
                correlation: envelope.correlation,
                causation: envelope.id,
                ..RecordedEvent::new(Uuid::now_v7(), subject, event.name().into(), payload, now)
            });
        }
        for next in effects.follow_ups.commands {
            commit.follow_ups.push(Envelope {
                correlation: envelope.correlation,
                causation: Some(envelope.id),
                ..accept::envelope(next.kind, &*next.command, next.run_at, sealer, now)?
            });
        }
        let stored_reply = reply.stored_json(sealer)?;
        work.keep(&commit.changes);
        Ok((reply, commit, stored_reply))
    }
}
