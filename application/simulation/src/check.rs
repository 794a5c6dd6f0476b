//! What a story can break.

use std::fmt;

use crate::World;
use crate::panics::caught;

/// Something that must hold in every story. All but [`Invariant`](Self::Invariant) need no code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Check {
    /// Nothing panics.
    Panics,
    /// No handler meets a fault on valid input, and no follow-up is missing from the registry.
    Faults,
    /// A story goes the same way without its rejected commands.
    Rejections,
    /// Every aggregate that is saved comes back equal from its stored form.
    Reloads,
    /// Statuses move only along their tables.
    Statuses,
    /// A command that is sent again under its key changes nothing, and gets the first reply.
    Keys,
    /// Projections that are kept up commit by commit equal a fresh computation.
    Projections,
    /// A tenant's story goes the same way without the steps of the others.
    Tenants,
    /// Follow-ups and calls come to an end.
    Rest,
    /// A story goes the same way when it is played again.
    Repeats,
    /// A story goes the same way on [a database](crate::Simulation::compare_with).
    Database,
    /// The invariant of this name.
    Invariant(&'static str),
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Panics => "nothing panics",
            Self::Faults => "no handler faults on valid input",
            Self::Rejections => "a rejection changes nothing",
            Self::Reloads => "every aggregate reloads equal",
            Self::Statuses => "statuses move only along their tables",
            Self::Keys => "a repeated key changes nothing",
            Self::Projections => "projections equal a fresh computation",
            Self::Tenants => "tenants stay apart",
            Self::Rest => "the queue comes to rest",
            Self::Repeats => "the same story gives the same run",
            Self::Database => "the database agrees with memory",
            Self::Invariant(name) => name,
        })
    }
}

/// What an invariant returns: a `bool`, a `Result` whose error says what is wrong, or nothing if it
/// asserts.
pub trait Verdict {
    /// What is wrong, if anything is. The text may be empty.
    fn objection(self) -> Option<String>;
}

impl Verdict for bool {
    fn objection(self) -> Option<String> {
        (!self).then(String::new)
    }
}

impl Verdict for () {
    fn objection(self) -> Option<String> {
        None
    }
}

impl<E: fmt::Display> Verdict for Result<(), E> {
    fn objection(self) -> Option<String> {
        self.err().map(|why| why.to_string())
    }
}

/// A check that did not hold.
#[derive(Debug, Clone)]
pub(crate) struct Broken {
    pub(crate) check: Check,
    pub(crate) detail: String,
}

impl Broken {
    pub(crate) fn new(check: Check, detail: impl Into<String>) -> Self {
        Self { check, detail: detail.into() }
    }

    /// The bus turns a handler's panic into a fault, which says so.
    pub(crate) fn by_fault(name: &str, fault: &str) -> Self {
        if fault.starts_with(&format!("{name} panicked: ")) {
            return Self::new(Check::Panics, format!("{fault}{}", crate::panics::place()));
        }
        Self::new(Check::Faults, format!("{name}: {fault}"))
    }
}

type Objection = Box<dyn Fn(&World) -> Option<String> + Send + Sync>;

pub(crate) struct Invariant {
    pub(crate) name: &'static str,
    pub(crate) only_at_rest: bool,
    pub(crate) objection: Objection,
}

/// What a simulation holds its stories to.
#[derive(Default)]
pub(crate) struct Rules {
    pub(crate) invariants: Vec<Invariant>,
    pub(crate) excepted: Vec<Check>,
}

impl Rules {
    pub(crate) fn include(&self, check: Check) -> bool {
        !self.excepted.contains(&check)
    }

    /// Tries the invariants that are for a world at rest, or the others.
    pub(crate) fn try_invariants(&self, world: &World, at_rest: bool) -> Result<(), Broken> {
        self.invariants.iter().filter(|it| it.only_at_rest == at_rest).try_for_each(|invariant| {
            let objection = caught(|| (invariant.objection)(world)).unwrap_or_else(Some);
            objection.map_or(Ok(()), |why| Err(Broken::new(Check::Invariant(invariant.name), why)))
        })
    }
}
