//! A state as a column for its status, and columns for each datum.

use ladework_model::__private::{from_held, held};
use ladework_model::{Datum, State, States, Status};

use super::fields::Composite;
use super::{Cast, CastError, Column, Holding};
use crate::cell::Cell;

/// The column `status` for a [`State`]'s name, and for each datum the columns that
/// [`embedded`](super::embedded) would give it under its own name.
///
/// The printed DDL has a trigger that holds the status to its table, and a check that each state
/// has its data and no other.
pub fn state<S: States>(status: &str) -> impl Cast<Value = State<S>> + use<S> {
    let name = |field: &str| if field == "status" { status } else { field }.to_owned();
    let (mut flat, machine) = (Composite::<S::Held>::new(&name), S::Status::machine());
    flat.columns[0].guard = Some(machine);
    for (member, datum) in flat.members[1..].iter().zip(machine.data()) {
        hold(&mut flat.columns[member.columns.clone()], status, datum);
    }
    Stated::<S>(flat)
}

/// Ties the columns of a datum to the column of its status.
pub(crate) fn hold(columns: &mut [Column], status: &str, datum: &'static Datum) {
    if let Some(witness) = columns.iter_mut().find(|column| column.part_of.is_none()) {
        witness.holding = Some(Holding { status: status.to_owned(), datum });
    }
}

struct Stated<S: States>(Composite<S::Held>);

impl<S: States> Cast for Stated<S> {
    type Value = State<S>;

    fn columns(&self) -> Vec<Column> {
        self.0.columns()
    }

    fn write(&self, state: &State<S>, cells: &mut [Cell]) -> Result<(), CastError> {
        self.0.write(held(state), cells)
    }

    fn read(&self, cells: &mut [Cell]) -> Result<State<S>, CastError> {
        from_held(self.0.read(cells)?).map_err(|violations| self.0.refuse(violations))
    }
}
