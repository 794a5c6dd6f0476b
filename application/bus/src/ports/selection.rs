//! Which aggregates a list or a lookup asks a store for.

use std::any::Any;
use std::fmt;
use std::ops::Bound;
use std::sync::Arc;

use ladework_model::{Aggregate, Data};

use super::{AnyField, Operand, Projection, Snapshot};
use crate::{Fault, Field, Scope, Subject};

/// One page of a list. A store that meets a kind of condition which it does not know must fail.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Selection {
    /// The name of the aggregates.
    pub aggregate: &'static str,
    /// Whose they are.
    pub tenant: Option<String>,
    /// What the policies show of them.
    pub scope: Scope,
    /// All of these must hold.
    pub conditions: Vec<Condition>,
    /// Their entry in this projection must hold this text.
    pub search: Option<(Projection, String)>,
    /// What they sort by before their keys. Those that lack it come first.
    pub order: Option<AnyField>,
    /// Whether that whole order is reversed.
    pub is_descending: bool,
    /// Only those that come after the aggregate with this value of `order` and this key.
    pub after: Option<(Option<Operand>, String)>,
    /// At most so many.
    pub limit: u32,
}

/// What one field must be.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Condition {
    /// The field.
    pub field: AnyField,
    /// What it must pass.
    pub test: Test,
}

/// A [`Filter`](crate::Filter) without its type.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "a selection has only a few")]
pub enum Test {
    /// It has no value.
    Missing,
    /// It is one of these.
    OneOf(Vec<Operand>),
    /// Its last [part](Operand) is within these bounds, and its other parts are theirs.
    Range(Bound<Operand>, Bound<Operand>),
}

impl Test {
    pub(crate) fn passes(&self, value: Option<&Operand>) -> bool {
        let within =
            |bound: &Bound<Operand>, own: &Operand, is_beyond: fn(&String, &String) -> bool| {
                let (Bound::Included(end) | Bound::Excluded(end)) = bound else { return true };
                own.rank.split_last().zip(end.rank.split_last()).is_some_and(|(own, end)| {
                    own.1 == end.1
                        && (is_beyond(own.0, end.0)
                            || own.0 == end.0 && matches!(bound, Bound::Included(_)))
                })
            };
        match (self, value) {
            (Self::Missing, value) => value.is_none(),
            (_, None) => false,
            (Self::OneOf(all), Some(own)) => all.iter().any(|it| it.rank == own.rank),
            (Self::Range(least, most), Some(own)) => {
                within(least, own, String::gt) && within(most, own, String::lt)
            }
        }
    }
}

impl Selection {
    /// The page, out of aggregates that are in memory. It is the measure for every other store.
    pub fn among<'a>(
        &self,
        aggregates: impl IntoIterator<Item = (&'a Subject, &'a Snapshot)>,
    ) -> Result<Vec<Snapshot>, Fault> {
        let mut found = Vec::new();
        for (subject, snapshot) in aggregates {
            if self.admits(subject, snapshot)? {
                let value = self.order.as_ref().and_then(|it| it.of_aggregate(&*snapshot.state));
                found.push(((value.map(|it| it.rank), subject.key()), snapshot));
            }
        }
        found.sort_unstable_by(|(one, _), (other, _)| one.cmp(other));
        if self.is_descending {
            found.reverse();
        }
        if let Some((value, key)) = &self.after {
            let last = (value.as_ref().map(|it| it.rank.clone()), key.as_str());
            found.retain(|(it, _)| if self.is_descending { *it < last } else { *it > last });
        }
        Ok(found.into_iter().take(self.limit as usize).map(|(_, it)| it.clone()).collect())
    }

    fn admits(&self, subject: &Subject, snapshot: &Snapshot) -> Result<bool, Fault> {
        let state: &dyn Any = &*snapshot.state;
        let holds = |it: &Condition| it.test.passes(it.field.of_aggregate(state).as_ref());
        let passes = subject.kind() == self.aggregate
            && subject.tenant() == self.tenant.as_deref()
            && self.scope.admits(state)
            && self.conditions.iter().all(holds);
        let (true, Some((texts, wanted))) = (passes, &self.search) else { return Ok(passes) };
        let own = texts.shift(subject, None, Some(snapshot))?.unwrap_or_default().come;
        Ok(own.iter().any(|text| text.data.contains(wanted)))
    }
}

/// The question of which aggregate has a value in a unique field.
#[derive(Clone)]
#[non_exhaustive]
pub struct Lookup {
    /// The name of the aggregates.
    pub aggregate: &'static str,
    /// Whose they are.
    pub tenant: Option<String>,
    /// The field's name.
    pub field: &'static str,
    /// The value.
    pub value: Operand,
    is_held_by: Arc<Holds>,
}

type Holds = dyn Fn(&dyn Any) -> bool + Send + Sync;

impl Lookup {
    pub(crate) fn new<A: Aggregate, T: Data>(
        Field { name, get }: Field<A, T>,
        value: &T,
        tenant: Option<&str>,
    ) -> Result<Self, Fault> {
        let wanted = value.clone();
        Ok(Self {
            aggregate: A::NAME,
            tenant: tenant.map(str::to_owned),
            field: name,
            value: Operand::of(value.clone())?,
            is_held_by: Arc::new(move |it| {
                it.downcast_ref().and_then(get).is_some_and(|it| it == wanted)
            }),
        })
    }

    /// Whether the aggregate in this state is the answer.
    pub fn finds(&self, subject: &Subject, state: &dyn Any) -> bool {
        (self.is_held_by)(state) && subject.tenant() == self.tenant.as_deref()
    }
}

impl fmt::Debug for Lookup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} by {}", self.aggregate, self.field)
    }
}
