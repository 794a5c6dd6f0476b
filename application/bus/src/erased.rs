//! Messages and replies with their types erased, so that one code path serves them all.

use std::any::Any;

use chrono::{DateTime, Datelike, Utc};
use futures_util::future::BoxFuture;
use ladework_model::{Data, Describe, ReadError, Reading, Sealer, Shape, WriteError, Writing};

use crate::clock::new_id;
use crate::ports::Envelope;
use crate::{Answer, Command, Failure, Fault, Handle, Json, Outcome, Query};
use crate::{Answered, Attempt, Call, CallInfo, Message, Perform, Subject, UnitOfWork, View};

/// The longest JSON payload that the bus reads: 8 MiB.
pub const MAX_PAYLOAD_BYTES: usize = 8 << 20;

/// The context that handlers are implemented on.
pub(crate) type AnyContext = dyn Any + Send + Sync;

pub(crate) trait AnyData: Any + Send + Sync {
    fn write_json(&self, writing: &Writing<'_>) -> Result<String, WriteError>;
}

impl<T: Data> AnyData for T {
    fn write_json(&self, writing: &Writing<'_>) -> Result<String, WriteError> {
        writing.json(self)
    }
}

impl dyn AnyData {
    pub(crate) fn api_json(&self) -> Result<String, Fault> {
        self.write_json(&Writing::api()).map_err(Fault::new)
    }

    pub(crate) fn stored_json(&self, sealer: &dyn Sealer) -> Result<String, Fault> {
        self.write_json(&Writing::stored().sealer(sealer)).map_err(Fault::new)
    }

    pub(crate) fn into_typed<T: Data>(self: Box<Self>) -> Outcome<T> {
        (self as Box<dyn Any>).downcast().map(|typed| *typed).map_err(|_| wrong_type::<T>())
    }
}

/// A message as a caller sent it.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Payload<'a> {
    /// JSON text.
    Json(&'a str),
    /// Fields from a form, a query string or a spreadsheet, where numbers and the like are text.
    Lenient(&'a Json),
}

pub(crate) type Read = fn(Reading<'_>, Payload<'_>) -> Result<Box<dyn AnyData>, ReadError>;

pub(crate) fn read<T: Data>(
    reading: Reading<'_>,
    payload: Payload<'_>,
) -> Result<Box<dyn AnyData>, ReadError> {
    Ok(Box::new(match payload {
        Payload::Json(text) => reading.json::<T>(text)?,
        Payload::Lenient(tree) => reading.lenient().from::<T, _>(tree)?,
    }))
}

/// Reads what a caller sent, through its rules.
pub(crate) fn read_input(
    read: Read,
    payload: Payload<'_>,
    now: DateTime<Utc>,
) -> Outcome<Box<dyn AnyData>> {
    if let Payload::Json(text) = payload
        && text.len() > MAX_PAYLOAD_BYTES
    {
        let detail = format!("the payload has {} bytes; the limit is 8 MiB", text.len());
        return Err(Failure::rejected("too_large", detail));
    }
    read(Reading::api().at(now), payload).map_err(|error| match error {
        ReadError::Invalid(violations) => violations.into(),
        ReadError::Malformed(detail) => Failure::rejected("malformed", detail),
        ReadError::Sealed(why) => Fault::new(why).into(),
    })
}

pub(crate) type Upcast = fn(u32, &mut Json) -> Result<(), String>;

pub(crate) type Replying<'a> = BoxFuture<'a, Outcome<Box<dyn AnyData>>>;

/// What the bus must know of a command type to put one in the queue.
#[derive(Clone, Copy)]
pub(crate) struct CommandType {
    pub(crate) name: &'static str,
    pub(crate) version: u32,
    pub(crate) priority: u8,
    pub(crate) subject: fn(&dyn AnyData) -> Option<Subject>,
}

impl CommandType {
    pub(crate) fn of<C: Command>() -> Self {
        Self {
            name: C::NAME,
            version: C::VERSION,
            priority: C::PRIORITY,
            subject: |command| typed::<C>(command).ok()?.subject(),
        }
    }

    /// A call is stored in the same form.
    pub(crate) fn of_call<C: Call>() -> Self {
        let subject = |call: &dyn AnyData| typed::<C>(call).ok()?.subject();
        Self { name: C::NAME, version: C::VERSION, priority: 0, subject }
    }

    /// A command of this type in its stored form, with a new id.
    pub(crate) fn envelope(
        self,
        command: &dyn AnyData,
        run_at: Option<DateTime<Utc>>,
        sealer: &dyn Sealer,
        now: DateTime<Utc>,
    ) -> Outcome<Envelope> {
        if run_at.is_some_and(|time| time.year() > 9999) {
            return Err(Failure::rejected("invalid_input", "run_at must be before the year 10000"));
        }
        let id = new_id();
        let subject = (self.subject)(command).unwrap_or_else(|| Subject::new(self.name, id));
        let payload = command.stored_json(sealer)?;
        let mut envelope = Envelope::new(id, self.name.into(), self.version, subject, payload, now);
        envelope.priority = self.priority;
        envelope.run_at = run_at.filter(|time| *time > now);
        Ok(envelope)
    }
}

/// What it takes to read a stored command or call.
#[derive(Clone, Copy)]
pub(crate) struct StoredType {
    pub(crate) name: &'static str,
    pub(crate) version: u32,
    pub(crate) shape: fn() -> Shape,
    pub(crate) read: Read,
    pub(crate) upcast: Upcast,
}

/// A command type together with its handler.
#[derive(Clone, Copy)]
pub(crate) struct CommandRoute {
    pub(crate) kind: CommandType,
    pub(crate) read: Read,
    pub(crate) read_reply: Read,
    pub(crate) shape: fn() -> Shape,
    pub(crate) reply_shape: fn() -> Shape,
    pub(crate) upcast: Upcast,
    pub(crate) handle:
        for<'a> fn(&'a AnyContext, &'a dyn AnyData, &'a mut UnitOfWork) -> Replying<'a>,
}

impl CommandRoute {
    pub(crate) fn of<X: Handle<C>, C: Command>() -> Self {
        Self {
            kind: CommandType::of::<C>(),
            read: read::<C>,
            read_reply: read::<C::Reply>,
            shape: C::shape,
            reply_shape: C::Reply::shape,
            upcast: C::upcast,
            handle: |context, command, work| {
                Box::pin(async move {
                    let reply = typed::<X>(context)?.handle(typed::<C>(command)?, work).await?;
                    Ok(Box::new(reply) as Box<dyn AnyData>)
                })
            },
        }
    }
}

/// A call type together with what performs it.
#[derive(Clone, Copy)]
pub(crate) struct CallRoute {
    pub(crate) info: CallInfo,
    /// The name of the command that brings its result.
    pub(crate) answered: &'static str,
    pub(crate) shape: fn() -> Shape,
    pub(crate) read: Read,
    pub(crate) upcast: Upcast,
    pub(crate) perform: for<'a> fn(&'a AnyContext, &'a dyn AnyData, &'a Attempt) -> Replying<'a>,
}

impl CallRoute {
    pub(crate) fn of<X: Perform<C>, C: Call>() -> Self {
        Self {
            info: CallInfo::of::<C>(),
            answered: Answered::<C>::NAME,
            shape: C::shape,
            read: read::<C>,
            upcast: C::upcast,
            perform: |context, call, attempt| {
                Box::pin(async move {
                    let reply = typed::<X>(context)?.perform(typed::<C>(call)?, attempt).await?;
                    Ok(Box::new(reply) as Box<dyn AnyData>)
                })
            },
        }
    }
}

/// A query type together with its handler.
#[derive(Clone, Copy)]
pub(crate) struct QueryRoute {
    pub(crate) name: &'static str,
    pub(crate) read: Read,
    pub(crate) answer: for<'a> fn(&'a AnyContext, &'a dyn AnyData, &'a View) -> Replying<'a>,
}

impl QueryRoute {
    pub(crate) fn of<X: Answer<Q>, Q: Query>() -> Self {
        Self {
            name: Q::NAME,
            read: read::<Q>,
            answer: |context, query, view| {
                Box::pin(async move {
                    let reply = typed::<X>(context)?.answer(typed::<Q>(query)?, view).await?;
                    Ok(Box::new(reply) as Box<dyn AnyData>)
                })
            },
        }
    }
}

pub(crate) fn typed<T: Any>(value: &dyn Any) -> Outcome<&T> {
    value.downcast_ref().ok_or_else(wrong_type::<T>)
}

/// Reached only when two types share a name, or a command is sent to another context's bus.
pub(crate) fn wrong_type<T>() -> Failure {
    let name = std::any::type_name::<T>();
    Fault::new(format_args!("expected a {name}; is its name used by another type too?")).into()
}
