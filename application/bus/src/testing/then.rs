//! What a test can ask of a command that a scenario ran.

use std::any::Any;

use chrono::{DateTime, Utc};
use ladework_model::{AnyEvent, Event};

use crate::follow_ups::FollowUp;
use crate::{Command, Failure, Outcome, Problem};

/// What a command did.
pub struct Then<R> {
    pub(super) outcome: Outcome<R>,
    pub(super) events: Vec<AnyEvent>,
    pub(super) follow_ups: Vec<FollowUp>,
}

impl<R: std::fmt::Debug> Then<R> {
    /// Its reply, rejection or fault.
    pub fn outcome(&self) -> &Outcome<R> {
        &self.outcome
    }

    /// Its reply.
    ///
    /// # Panics
    /// If it did not succeed.
    #[track_caller]
    pub fn succeeded(&self) -> &R {
        match &self.outcome {
            Ok(reply) => reply,
            Err(failure) => panic!("expected the command to succeed, but: {failure}"),
        }
    }

    /// Its rejection.
    ///
    /// # Panics
    /// Unless it was rejected with this code.
    #[track_caller]
    pub fn rejected(&self, code: &str) -> &Problem {
        match &self.outcome {
            Err(Failure::Rejected(problem)) if problem.code() == code => problem,
            other => panic!("expected a rejection as {code}, but got {other:?}"),
        }
    }

    /// The names of all its events, in order.
    pub fn event_names(&self) -> Vec<&'static str> {
        self.events.iter().map(AnyEvent::name).collect()
    }

    /// Its events of one type.
    pub fn events<E: Event>(&self) -> Vec<&E> {
        self.events.iter().filter_map(AnyEvent::downcast_ref).collect()
    }

    /// The commands of one type that it or its subscribers enqueued, each with its time if delayed.
    pub fn follow_ups<C: Command>(&self) -> Vec<(&C, Option<DateTime<Utc>>)> {
        let all = self.follow_ups.iter();
        all.filter_map(|next| Some(((&*next.command as &dyn Any).downcast_ref()?, next.run_at)))
            .collect()
    }
}
