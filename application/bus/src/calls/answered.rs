//! The command that brings a call's result back.

use ladework_model::{Describe, Deserializer, Immutable, Input, Output, Reading, Serializer};
use ladework_model::{Shape, Violation, Writing, dto};

use super::Call;
use crate::derived::{Name, Reason};
use crate::{Command, Json, Message, Problem, Subject};

/// The three ways in which a call ends.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum CallResult<R> {
    /// The service did it, and replied with this.
    Done(R),
    /// The service said no.
    Refused(Problem),
    /// No attempt got an answer, so the service may have done it or not. This was the last fault.
    Unknown(String),
}

/// A call with its result. It is an ordinary command, handled exactly once, that only a worker sends.
#[derive(Debug, Clone, PartialEq)]
pub struct Answered<C: Call> {
    call: C,
    key: String,
    result: CallResult<C::Reply>,
}

impl<C: Call> Answered<C> {
    /// The call that was made.
    pub fn call(&self) -> &C {
        &self.call
    }

    /// Its idempotency key. To find out about an unknown result,
    /// [call again with it](crate::UnitOfWork::call_with_key).
    pub fn key(&self) -> &str {
        &self.key
    }

    /// How it ended.
    pub fn result(&self) -> &CallResult<C::Reply> {
        &self.result
    }

    const FULL_NAME: Name = Name::of(C::NAME, "Answered");
}

impl<C: Call> Message for Answered<C> {
    const NAME: &'static str = Self::FULL_NAME.as_str();
    type Reply = ();
}

impl<C: Call> Command for Answered<C> {
    const VERSION: u32 = C::VERSION;

    fn subject(&self) -> Option<Subject> {
        self.call.subject()
    }

    fn upcast(from: u32, payload: &mut Json) -> Result<(), String> {
        C::upcast(from, payload.get_mut("call").ok_or("it has no call")?)
    }
}

/// The stored form. One of the last three is there.
#[dto]
struct Record<C, R> {
    call: C,
    key: String,
    /// A list of one, since a reply may itself be null.
    #[input(default)]
    done: Vec<R>,
    refused: Option<Reason>,
    #[personal]
    unknown: Option<String>,
}

/// The stored form of an answer, from those of its call and its reply.
pub(crate) fn answered(call: &str, key: &str, result: &CallResult<String>) -> String {
    let result = match result {
        CallResult::Done(reply) => format!(r#""done":[{reply}]"#),
        CallResult::Refused(problem) => format!(r#""refused":{}"#, Reason::json(problem)),
        CallResult::Unknown(why) => format!(r#""unknown":{}"#, Json::from(why.replace('\0', ""))),
    };
    format!(r#"{{"call":{call},"key":{},{result}}}"#, Json::from(key))
}

impl<C: Call> Input for Answered<C> {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        reading.via(from, |record: Record<C, C::Reply>| {
            let result = match (record.done(), record.refused(), record.unknown()) {
                ([reply], None, None) => CallResult::Done(reply.clone()),
                ([], Some(reason), None) => CallResult::Refused(reason.problem()),
                ([], None, Some(why)) => CallResult::Unknown(why.to_owned()),
                _ => return Err(Violation::new("no_result", "must be done, refused or unknown")),
            };
            Ok(Self { call: record.call().clone(), key: record.key().to_owned(), result })
        })
    }
}

impl<C: Call> Output for Answered<C> {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        let (done, refused, unknown) = match &self.result {
            CallResult::Done(reply) => (vec![reply.clone()], None, None),
            CallResult::Refused(problem) => (Vec::new(), Some(Reason::of(problem)), None),
            CallResult::Unknown(why) => (Vec::new(), None, Some(why.clone())),
        };
        Record::new(self.call.clone(), self.key.clone(), done, refused, unknown).write(to, writing)
    }
}

impl<C: Call> Describe for Answered<C> {
    fn shape() -> Shape {
        Record::<C, C::Reply>::shape()
    }
}

impl<C: Call> Immutable for Answered<C> {}
