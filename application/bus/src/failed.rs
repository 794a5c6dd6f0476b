//! The command that tells of a follow-up that was rejected or has died.

use ladework_model::{Describe, Deserializer, Immutable, Input, Output, Reading, Serializer};
use ladework_model::{Shape, Violations, Writing, dto};

use crate::clock::new_id;
use crate::derived::{Name, Reason};
use crate::ports::{Ending, Envelope, Receipt};
use crate::{Command, Json, Message, Problem, Subject};

const DEAD: &str = "dead";

/// A command that another started, and that was rejected or is dead. See
/// [`Registry::on_failure`](crate::Registry::on_failure).
///
/// It is enqueued in the commit that ends the failed command, and has the same subject.
#[derive(Debug, Clone, PartialEq)]
pub struct Failed<C> {
    command: C,
    problem: Problem,
}

impl<C: Command> Failed<C> {
    /// The command that failed.
    pub fn command(&self) -> &C {
        &self.command
    }

    /// Its rejection. For a dead command the code is `dead`, and the detail its last fault.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Whether it used up its attempts. An operator may yet retry it.
    pub fn is_dead(&self) -> bool {
        self.problem.code() == DEAD
    }

    const FULL_NAME: Name = Name::of(C::NAME, "Failed");
}

impl<C: Command> Message for Failed<C> {
    const NAME: &'static str = Self::FULL_NAME.as_str();
    type Reply = ();
}

impl<C: Command> Command for Failed<C> {
    const VERSION: u32 = C::VERSION;

    fn subject(&self) -> Option<Subject> {
        self.command.subject()
    }

    fn upcast(from: u32, payload: &mut Json) -> Result<(), String> {
        C::upcast(from, payload.get_mut("command").ok_or("it has no command")?)
    }
}

/// The `Failed` of this name that a receipt calls for, if any. It is made from the stored form, so
/// it is there even for a command that cannot be read.
pub(crate) fn report(name: &'static str, receipt: &Receipt) -> Option<Envelope> {
    let Receipt { envelope: failed, ending, errors, .. } = receipt;
    let problem = match ending {
        Ending::Done(_) => return None,
        Ending::Rejected(problem) => Reason::json(problem),
        Ending::Dead => {
            Reason::json(&Problem::new(DEAD, errors.last().cloned().unwrap_or_default()))
        }
    };
    let payload = format!(r#"{{"command":{},"problem":{problem}}}"#, failed.payload);
    failed.causation.map(|_| failed.next(new_id(), name, payload))
}

/// The stored form.
#[dto]
struct Record<C> {
    command: C,
    problem: Reason,
}

impl<C: Command> Input for Failed<C> {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        reading.via(from, |record: Record<C>| {
            Ok::<_, Violations>(Self {
                command: record.command().clone(),
                problem: record.problem().problem(),
            })
        })
    }
}

impl<C: Command> Output for Failed<C> {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        Record::new(self.command.clone(), Reason::of(&self.problem)).write(to, writing)
    }
}

impl<C: Command> Describe for Failed<C> {
    fn shape() -> Shape {
        Record::<C>::shape()
    }
}

impl<C: Command> Immutable for Failed<C> {}
