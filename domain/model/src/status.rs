//! Enums that change only along the rows of a table.

use std::fmt;

use heck::ToSnakeCase;

use crate::{Data, Machine, Reject, Transition, excerpt};

/// An enum with a table of transitions. `status!` implements it.
pub trait Status: Data + Copy + Eq {
    /// Every state, in the order of [`Machine::states`].
    const STATES: &'static [Self];

    /// The table.
    fn machine() -> &'static Machine;

    /// The state's stored name.
    fn name(self) -> &'static str;

    /// The state in a sentence: `written off`.
    #[doc(hidden)]
    fn __words(state: Self) -> String {
        state.name().replace('_', " ")
    }

    /// The state that has this stored name.
    fn named(name: &str) -> Option<Self> {
        Self::STATES.iter().copied().find(|state| state.name() == name)
    }

    /// The names of the transitions that leave this state, whatever their guards would say.
    fn allowed_transitions(self) -> Vec<&'static str> {
        Self::machine().leaving(self.name()).map(|transition| transition.name).collect()
    }

    /// Whether no transition leaves this state.
    fn is_final(self) -> bool {
        Self::machine().leaving(self.name()).next().is_none()
    }

    /// Takes the transition that has this name. A guarded one is refused: call its method.
    fn apply(self, transition: &str) -> Result<Self, TransitionError<Self>> {
        let transitions = Self::machine().transitions();
        let Some(row) = transitions.iter().find(|row| row.name == transition) else {
            return Err(TransitionError::new(self, None, Refusal::Unknown(excerpt(transition))));
        };
        let to = take(self, row)?;
        if Self::machine().asks_guard(row) {
            return Err(TransitionError::new(self, Some(to), Refusal::Unasked(row.name)));
        }
        Ok(to)
    }

    /// Moves to `target` by any unguarded transition that leads there.
    fn transition_to(self, target: Self) -> Result<Self, TransitionError<Self>> {
        let rows = Self::machine().transitions().iter().filter(|row| row.to == target.name());
        let open = rows.clone().filter(|row| row.from.contains(&self.name()));
        if let Some(row) = open.min_by_key(|row| row.guard.is_some()) {
            return self.apply(row.name);
        }
        let leads_there = |state: &&str| rows.clone().any(|row| row.from.contains(state));
        let sources = Self::machine().states().iter().copied().filter(leads_there).collect();
        Err(TransitionError::new(self, Some(target), Refusal::OnlyFrom(sources)))
    }
}

/// Takes a row of the table, without asking its guard.
pub fn take<S: Status>(from: S, row: &Transition) -> Result<S, TransitionError<S>> {
    match S::named(row.to) {
        Some(to) if row.from.contains(&from.name()) => Ok(to),
        to => Err(TransitionError::new(from, to, Refusal::OnlyFrom(row.from.to_vec()))),
    }
}

/// Turns a guard's answer into the transition's.
pub fn guard<S: Status>(
    from: S,
    to: S,
    answer: Result<(), impl fmt::Display>,
) -> Result<S, TransitionError<S>> {
    answer
        .map(|()| to)
        .map_err(|reason| TransitionError::new(from, Some(to), Refusal::Guard(reason.to_string())))
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Refusal {
    OnlyFrom(Vec<&'static str>),
    Guard(String),
    Unasked(&'static str),
    Unknown(String),
}

/// A move that the table or a guard does not allow. It says what was allowed:
/// `order 10248 is cancelled and cannot be shipped; only a paid order can`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TransitionError<S> {
    state: S,
    target: Option<S>,
    refusal: Refusal,
    subject: Option<String>,
}

impl<S: Status> TransitionError<S> {
    fn new(state: S, target: Option<S>, refusal: Refusal) -> Self {
        Self { state, target, refusal, subject: None }
    }

    /// Names the thing that could not move, by its id: "order 10248" in place of "the order".
    #[must_use]
    pub fn about(mut self, id: impl fmt::Display) -> Self {
        self.subject = Some(id.to_string());
        self
    }

    /// The state that it was in.
    pub fn state(&self) -> S {
        self.state
    }

    /// The state that was asked for, unless the transition's name was unknown.
    pub fn target(&self) -> Option<S> {
        self.target
    }

    /// The transitions that leave the state that it was in.
    pub fn allowed(&self) -> Vec<&'static str> {
        self.state.allowed_transitions()
    }

    /// The guard's reason, if it was a guard that refused.
    pub fn guard_reason(&self) -> Option<&str> {
        match &self.refusal {
            Refusal::Guard(reason) => Some(reason),
            _ => None,
        }
    }
}

impl<S: Status> fmt::Display for TransitionError<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = S::machine().name();
        let stem = name.strip_suffix("Status").or_else(|| name.strip_suffix("State"));
        let noun = stem.filter(|stem| !stem.is_empty()).unwrap_or(name);
        let noun = noun.to_snake_case().replace('_', " ");
        match &self.subject {
            Some(id) => write!(f, "{noun} {id} is {}", S::__words(self.state))?,
            None => write!(f, "the {noun} is {}", S::__words(self.state))?,
        }
        if let Some(target) = self.target {
            let again = if target == self.state { " again" } else { "" };
            write!(f, " and cannot be {}{again}", S::__words(target))?;
        }
        match &self.refusal {
            Refusal::Guard(reason) => return write!(f, ": {reason}"),
            Refusal::Unasked(name) => return write!(f, " except by `{name}`, which has a guard"),
            Refusal::Unknown(name) => write!(f, " and has no transition named `{name}`")?,
            Refusal::OnlyFrom(states) if states.is_empty() => write!(f, "; no {noun} can")?,
            Refusal::OnlyFrom(states) => {
                let words = states.iter().filter_map(|state| S::named(state).map(S::__words));
                let states = words.collect::<Vec<_>>().join(" or ");
                let a = if states.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" };
                write!(f, "; only {a} {states} {noun} can")?;
            }
        }
        match self.allowed() {
            allowed if allowed.is_empty() => Ok(()),
            allowed => write!(f, " (allowed now: {})", allowed.join(", ")),
        }
    }
}

impl<S: Status> std::error::Error for TransitionError<S> {}

impl<S: Status> Reject for TransitionError<S> {
    fn code(&self) -> &'static str {
        "illegal_transition"
    }
}
