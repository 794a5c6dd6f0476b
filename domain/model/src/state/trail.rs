//! Where a state is, and where it has been.

use std::sync::Arc;

use super::{CallATransitionToChange, State, States};
use crate::{Status, Violation, Violations};

/// The inside of a [`State`]. Only this module can change one.
pub struct Trail<S: States> {
    now: S::Held,
    /// Each earlier state, with the transition that left it. Shared, since each command works on a
    /// clone of its aggregate.
    past: Vec<Arc<(S::Held, &'static str)>>,
}

impl<S: States> Trail<S> {
    pub(super) fn at(now: S::Held) -> Self {
        Self { now, past: Vec::new() }
    }

    pub(super) fn steps(&self) -> impl Iterator<Item = &'static str> {
        self.past.iter().map(|step| step.1)
    }
}

impl<S: States> Clone for Trail<S> {
    fn clone(&self) -> Self {
        Self { now: self.now.clone(), past: self.past.clone() }
    }
}

/// The status and the data.
pub fn held<S: States>(state: &State<S>) -> &S::Held {
    &state.0.as_ref().now
}

/// The same, for a state's own methods.
pub fn held_in<S: States>(trail: &Trail<S>) -> &S::Held {
    &trail.now
}

/// Takes a step that the table and the guard have allowed.
pub fn advance<S: States>(trail: &mut Trail<S>, transition: &'static str, next: S::Held) {
    let left = std::mem::replace(&mut trail.now, next);
    trail.past.push(Arc::new((left, transition)));
}

/// Changes the data of a state without leaving it, in a step that a save accepts.
pub(crate) fn amend<S: States>(state: &mut State<S>, step: &'static str, amended: S) {
    let (mut trail, next) = (state.0.as_ref().clone(), S::flatten(amended));
    if next != trail.now {
        advance(&mut trail, step, next);
        state.0 = trail.into();
    }
}

/// A datum that its state always holds.
///
/// # Panics
///
/// Never: each way to make a state checks that its data is there.
pub fn certain<T>(datum: Option<&T>) -> &T {
    datum.expect("a state holds its data")
}

/// Restores a state from its columns, if they hold the data of its status and no other.
pub fn from_held<S: States>(held: S::Held) -> Result<State<S>, Violations> {
    let status = S::status_of(&held).name();
    // From the last, which is the nearest to the state.
    for (index, datum) in S::Status::machine().data().iter().enumerate().rev() {
        let demand = match S::holds(&held, index) {
            false if datum.always.contains(&status) => "is required",
            true if !datum.is_held_by(status) => "must be empty",
            _ => continue,
        };
        let message = format!("{demand} when the status is {status}");
        return Err(Violation::stated("contradicts_status", message).at(datum.name).into());
    }
    Ok(CallATransitionToChange(Trail::at(held).into()))
}

/// A state was replaced, where it should have been changed by its transitions.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "its {field} was replaced: no transition led from the {from} that was loaded to this {to}; \
     call a transition, and do not assign a started or restored state"
)]
pub struct UnmadeMove {
    field: &'static str,
    from: &'static str,
    to: &'static str,
}

/// How many transitions led from `before` to `after`, which is the field of this name.
pub(crate) fn steps_since<S: States>(
    field: &'static str,
    before: &State<S>,
    after: &State<S>,
) -> Result<usize, UnmadeMove> {
    let Trail { now, past } = after.0.as_ref();
    let mut visited = std::iter::once(now).chain(past.iter().rev().map(|step| &step.0));
    visited.position(|state| state == held(before)).ok_or_else(|| UnmadeMove {
        field,
        from: before.status().name(),
        to: after.status().name(),
    })
}

/// Takes back the last `steps` transitions, but none that led to `before`.
pub(crate) fn rewind<S: States>(state: &mut State<S>, before: &State<S>, steps: usize) {
    let steps = steps.min(steps_since("", before, state).unwrap_or(0));
    let past = &state.0.as_ref().past;
    if let Some(step) = past.get(past.len() - steps) {
        state.0 = Trail::at(step.0.clone()).into();
    }
}
