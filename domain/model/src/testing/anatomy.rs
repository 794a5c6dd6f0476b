//! Every aggregate of the program, for a simulation that holds them without their types.

use std::any::{Any, TypeId};

use crate::fields::{Fields, Visitor};
use crate::probe::Walk;
use crate::{
    Aggregate, Data, Describe, Entity, Json, Reading, Sealer, Shape, State, States, Writing,
};

/// Sends an aggregate through its stored form. It is given the aggregate, the version before it if
/// there is one, and a sealer. It gives each field that has changed, with its stored form.
pub type Reload =
    fn(&dyn Any, Option<&dyn Any>, &dyn Sealer) -> Result<Vec<(&'static str, String)>, String>;

/// What can be done with one type of aggregate. `#[aggregate]` lists it.
#[derive(Debug)]
pub struct Anatomy {
    /// The aggregate's type.
    pub type_id: fn() -> TypeId,
    /// The shape of its key.
    pub key_shape: fn() -> Shape,
    /// The shapes of its fields that have a stored form.
    pub shapes: fn() -> Vec<(&'static str, Shape)>,
    /// Its key, in stored form.
    pub key: fn(&dyn Any) -> Option<Json>,
    /// Where each of its statuses stands.
    pub walks: fn(&dyn Any) -> Vec<Walk>,
    /// Fails unless it comes back equal.
    pub reload: Reload,
    /// Compares two.
    pub equal: fn(&dyn Any, &dyn Any) -> bool,
    /// Its `Debug` text.
    pub show: fn(&dyn Any) -> String,
}

inventory::collect!(Anatomy);

impl Anatomy {
    /// All of them, in no particular order.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        inventory::iter::<Self>.into_iter()
    }

    /// That of `A`.
    pub const fn of<A: Aggregate + Entity + Fields>(walks: fn(&dyn Any) -> Vec<Walk>) -> Self {
        Self {
            type_id: TypeId::of::<A>,
            key_shape: <A::Key as Describe>::shape,
            shapes: || {
                let mut shapes = Shapes(Vec::new());
                A::visit(&mut shapes);
                shapes.0
            },
            key: |it| Writing::stored().tree(it.downcast_ref::<A>()?.id()).ok(),
            walks,
            reload: reload::<A>,
            equal: |one, other| one.downcast_ref::<A>() == other.downcast_ref::<A>(),
            show: |it| it.downcast_ref::<A>().map(|it| format!("{it:?}")).unwrap_or_default(),
        }
    }
}

fn reload<A: Aggregate + Entity + Fields>(
    after: &dyn Any,
    before: Option<&dyn Any>,
    sealer: &dyn Sealer,
) -> Result<Vec<(&'static str, String)>, String> {
    let after: &A = after.downcast_ref().ok_or("it is of another type")?;
    let before = before.and_then(<dyn Any>::downcast_ref);
    let mut trip = RoundTrip { before, after, sealer, changed: Vec::new(), broken: None };
    A::visit(&mut trip);
    trip.broken.map_or(Ok(()), Err)?;
    match A::from_parts(after.clone().into_parts()) {
        Ok(again) if again == *after => Ok(trip.changed),
        Ok(again) => Err(format!("it was saved as {after:?}, and loads as {again:?}")),
        Err(broken) => Err(format!("it would not load: {broken}")),
    }
}

struct Shapes(Vec<(&'static str, Shape)>);

impl<A> Visitor<A> for Shapes {
    fn data<T: Data>(&mut self, name: &'static str, _: fn(&A) -> &T) {
        self.0.push((name, T::shape()));
    }

    fn state<S: States>(&mut self, name: &'static str, _: fn(&A) -> &State<S>) {
        self.0.push((name, S::shape()));
    }

    fn other(&mut self, _: &'static str, _: &'static str) {}
}

struct RoundTrip<'a, A> {
    before: Option<&'a A>,
    after: &'a A,
    sealer: &'a dyn Sealer,
    changed: Vec<(&'static str, String)>,
    broken: Option<String>,
}

impl<A> RoundTrip<'_, A> {
    fn field<T: Data>(&mut self, name: &'static str, value: &T) {
        let why = match Writing::stored().sealer(self.sealer).json(value) {
            Err(why) => format!("cannot be stored: {why}"),
            Ok(json) => match Reading::stored().sealer(self.sealer).json::<T>(&json) {
                Ok(again) if again == *value => return self.changed.push((name, json)),
                Ok(again) => format!("was saved as {value:?}, and loads as {again:?}"),
                Err(why) => format!("was saved as {value:?}, and would not load: {why}"),
            },
        };
        self.broken.get_or_insert(format!("its {name} {why}"));
    }
}

impl<A> Visitor<A> for RoundTrip<'_, A> {
    fn data<T: Data>(&mut self, name: &'static str, get: fn(&A) -> &T) {
        if self.before.is_none_or(|before| get(before) != get(self.after)) {
            self.field(name, get(self.after));
        }
    }

    fn state<S: States>(&mut self, name: &'static str, get: fn(&A) -> &State<S>) {
        if self.before.is_none_or(|before| get(before) != get(self.after)) {
            self.field(name, &get(self.after).get());
        }
    }

    fn other(&mut self, _: &'static str, _: &'static str) {}
}
