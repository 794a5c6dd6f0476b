//! Runs one command, up to its commit.

use std::cell::LazyCell;

use chrono::{DateTime, Utc};
use ladework_model::{AnyEvent, Writing};

use super::decode::decode;
use super::{Executor, Setback};
use crate::clock::{new_id, now};
use crate::dispatcher::check_key;
use crate::erased::{AnyData, CommandRoute};
use crate::follow_ups::FollowUp;
use crate::inbox::UNREAD;
use crate::middleware::{Call, Purpose, run_through};
use crate::ports::{Commit, Ending, Envelope, RecordedEvent};
use crate::work::Effects;
use crate::{Failure, Fault, Outcome, UnitOfWork};

/// What a command that succeeded gave, before it was put in stored form.
pub(crate) struct Typed {
    pub(crate) reply: Box<dyn AnyData>,
    pub(crate) events: Vec<AnyEvent>,
    pub(crate) follow_ups: Vec<FollowUp>,
}

impl Executor {
    /// Runs a queued command. Returns what it did, to which the caller adds its receipt, and whether
    /// it is done or rejected. A rejection has effects too: what it read must not have changed.
    ///
    /// The next command that is run with the same `work` sees this one's changes.
    pub async fn run(
        &self,
        envelope: &Envelope,
        work: &mut UnitOfWork,
    ) -> Result<(Commit, Ending), Setback> {
        self.run_at(envelope, work, now()).await
    }

    pub(crate) async fn run_at(
        &self,
        envelope: &Envelope,
        work: &mut UnitOfWork,
        now: DateTime<Utc>,
    ) -> Result<(Commit, Ending), Setback> {
        let known = self.catalog.commands.get(&*envelope.name).map(|known| &known.route);
        let (route, command) = match known.filter(|route| route.kind.version >= envelope.version) {
            Some(route) => (route, decode(route, envelope, self.repository.sealer())?),
            None if envelope.name == UNREAD && !self.catalog.receivers.is_empty() => {
                let (route, command) = self.read_again(envelope)?;
                // Middleware and policies must see it under the name of what it has become.
                let named = Envelope { name: route.kind.name.into(), ..envelope.clone() };
                let ran = Box::pin(self.run_typed(route, &*command, &named, work, now)).await;
                return ran.map(|(commit, ending, _)| (commit, ending));
            }
            None => return Err(Setback::Unknown),
        };
        let (commit, ending, _) = self.run_typed(route, &*command, envelope, work, now).await?;
        Ok((commit, ending))
    }

    /// As [`run`](Self::run), for a command that is at hand.
    pub(crate) async fn run_typed(
        &self,
        route: &CommandRoute,
        command: &dyn AnyData,
        envelope: &Envelope,
        work: &mut UnitOfWork,
        now: DateTime<Utc>,
    ) -> Result<(Commit, Ending, Option<Typed>), Setback> {
        work.begin(envelope, &self.catalog, now);
        let handled = self.handle(route, Call::of(envelope, command, Purpose::Run), work).await;
        match handled.and_then(|(reply, effects)| self.stored(reply, effects, envelope, now)) {
            Ok((commit, stored_reply, typed)) => {
                work.keep(&commit.changes);
                Ok((commit, Ending::Done(stored_reply), Some(typed)))
            }
            Err(Failure::Rejected(problem)) => Ok((work.reads(), Ending::Rejected(problem), None)),
            Err(Failure::Fault(fault)) => Err(fault.into()),
        }
    }

    /// The middleware, and inside it the handler and the subscribers of its events.
    async fn handle(
        &self,
        route: &CommandRoute,
        call: Call<'_>,
        work: &mut UnitOfWork,
    ) -> Outcome<(Box<dyn AnyData>, Effects)> {
        self.admit(call.name, call.caller)?;
        let (catalog, mut handled) = (&self.catalog, None);
        run_through(&catalog.middleware, call, async {
            let reply = (route.handle)(&*self.context, call.message, work).await?;
            let mut effects = work.effects(catalog)?;
            for (_, event) in &effects.events {
                for subscriber in catalog.subscribers.get(event.name()).into_iter().flatten() {
                    subscriber(event, &mut effects.follow_ups)?;
                }
            }
            handled = Some((reply, effects));
            Ok(())
        })
        .await?;
        handled.ok_or_else(|| call.skipped())
    }

    /// Turns the effects and the reply into their stored forms.
    fn stored(
        &self,
        reply: Box<dyn AnyData>,
        Effects { mut commit, events, follow_ups }: Effects,
        cause: &Envelope,
        now: DateTime<Utc>,
    ) -> Outcome<(Commit, String, Typed)> {
        let sealer = self.repository.sealer();
        let record = |(subject, event): (_, AnyEvent)| {
            let payload = event.json(&Writing::stored().sealer(sealer)).map_err(Fault::new)?;
            commit.events.push(RecordedEvent {
                version: event.version(),
                correlation: cause.correlation,
                causation: cause.id,
                ..RecordedEvent::new(new_id(), subject, event.name().into(), payload, now)
            });
            Ok(event)
        };
        let events = events.into_iter().map(record).collect::<Outcome<_>>()?;
        for erasure in &mut commit.erasures {
            erasure.clear(&mut commit.events, &mut [], sealer);
        }
        let program = LazyCell::new(|| cause.caller.follower());
        let envelope = |next: &FollowUp| -> Outcome<Envelope> {
            let own = next.kind.envelope(&*next.command, next.run_at, sealer, now)?;
            let key = next.key.as_deref().map(|key| check_key(key).map(|()| key.to_owned()));
            let (correlation, causation) = (cause.correlation, Some(cause.id));
            let own = own.sent_by(program.clone());
            Ok(Envelope { key: key.transpose()?, correlation, causation, ..own })
        };
        for next in &follow_ups.commands {
            let mut command = envelope(next)?;
            command.key = command.key.map(|timer| Envelope::timer_key(&timer, &program));
            commit.follow_ups.push(command);
        }
        for timer in &follow_ups.cancelled {
            check_key(timer)?;
            commit.cancelled_timers.push(Envelope::timer_key(timer, &program));
        }
        for call in &follow_ups.calls {
            let name = call.kind.name;
            if !self.catalog.calls.contains_key(name) {
                let advice = format!("the call {name} is not registered; add `.call::<{name}>()`");
                return Err(Fault::new(advice).into());
            }
            commit.calls.push(envelope(call)?);
        }
        let projections = &self.catalog.projections;
        commit.projections = (!projections.is_empty()).then(|| projections.clone());
        let stored_reply = reply.stored_json(sealer)?;
        Ok((commit, stored_reply, Typed { reply, events, follow_ups: follow_ups.commands }))
    }
}
