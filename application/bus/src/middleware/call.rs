//! What middleware knows of a message.

use std::any::Any;

use uuid::Uuid;

use crate::erased::AnyData;
use crate::ports::Envelope;
use crate::{Caller, Failure, Fault, Message, Subject};

/// Why a message passes through the middleware.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// A command's handler is about to run, for a direct send or in a worker.
    Run,
    /// A command is about to be enqueued. It passes through again when it runs.
    Enqueue,
    /// A command with this key is done, and its stored reply is about to be given again.
    Replay,
    /// A query is about to be answered.
    Ask,
}

/// One message on its way to its handler.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub(crate) name: &'a str,
    pub(crate) purpose: Purpose,
    pub(crate) message: &'a dyn AnyData,
    pub(crate) caller: &'a Caller,
    pub(crate) envelope: Option<&'a Envelope>,
}

impl<'a> Call<'a> {
    pub(crate) fn of(envelope: &'a Envelope, message: &'a dyn AnyData, purpose: Purpose) -> Self {
        let caller = &envelope.caller;
        Self { name: &envelope.name, purpose, message, caller, envelope: Some(envelope) }
    }

    /// The message's name.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// Whether the message is being run, enqueued, replayed or asked.
    pub fn purpose(&self) -> Purpose {
        self.purpose
    }

    /// The message, if it is an `M`.
    pub fn message<M: Message>(&self) -> Option<&'a M> {
        (self.message as &dyn Any).downcast_ref()
    }

    /// Who sent it.
    pub fn caller(&self) -> &'a Caller {
        self.caller
    }

    /// A command's id.
    pub fn id(&self) -> Option<Uuid> {
        self.envelope.map(|envelope| envelope.id)
    }

    /// A command's subject.
    pub fn subject(&self) -> Option<&'a Subject> {
        self.envelope.map(|envelope| &envelope.subject)
    }

    /// The id that a command shares with everything that followed from the same first command.
    pub fn correlation(&self) -> Option<Uuid> {
        self.envelope.map(|envelope| envelope.correlation)
    }

    /// The id of the command that led to this one.
    pub fn causation(&self) -> Option<Uuid> {
        self.envelope?.causation
    }

    /// Reached only by middleware that keeps one call's `Handled` to answer another.
    pub(crate) fn skipped(&self) -> Failure {
        Fault::new(format_args!("middleware let {} pass without running it", self.name)).into()
    }
}

impl std::fmt::Debug for Call<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} {} for {:?}", self.purpose, self.name, self.caller)
    }
}
