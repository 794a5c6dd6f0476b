//! A struct that has no stored form of its own, as the columns of its fields.

use std::any::{Any, type_name};
use std::ops::Range;
use std::sync::Arc;

use ladework_model::__private::{Fields, Source, Visitor};
use ladework_model::{Data, State, States, Violations};

use super::{Cast, CastError, Column, Parts, embedded, state};
use crate::cell::Cell;

/// A column for each field of an `#[entity]`, named as by [`embedded`]. A load runs its rules.
///
/// # Panics
/// If a field has no stored form. To keep such an entity, [`convert`](Cast::convert) it.
pub fn entity<E: Fields + PartialEq>(prefix: &str) -> impl Cast<Value = E> + use<E> {
    let mut cast = Composite::new(&|field| format!("{prefix}{field}"));
    // A trigger would compare an item with whichever was in its row before.
    cast.columns.iter_mut().for_each(|column| column.guard = None);
    cast
}

/// The cast for a field that nobody chose one for: `name`, or `name_part` for each of its parts.
pub(crate) fn usual<T: Data>(name: &str) -> Parts<T> {
    embedded(&format!("{name}_"))
}

type Write<E> = Box<dyn Fn(&E, &mut [Cell]) -> Result<(), CastError> + Send + Sync>;

type Read<T> = Box<dyn Fn(&mut [Cell]) -> Result<T, CastError> + Send + Sync>;

pub(super) struct Composite<E> {
    pub(super) columns: Vec<Column>,
    pub(super) members: Vec<Member<E>>,
}

pub(super) struct Member<E> {
    pub(super) name: &'static str,
    pub(super) columns: Range<usize>,
    write: Write<E>,
    /// A [`Read`] of the field's type.
    read: Box<dyn Any + Send + Sync>,
}

impl<E: Fields> Composite<E> {
    /// `name` gives the column, or the prefix, for a field.
    pub(super) fn new(name: &dyn Fn(&str) -> String) -> Self {
        let mut planning = Planning(Self { columns: Vec::new(), members: Vec::new() }, name);
        E::visit(&mut planning);
        planning.0
    }

    fn add<C: Cast>(&mut self, name: &'static str, cast: C, get: fn(&E) -> &C::Value) {
        let start = self.columns.len();
        self.columns.extend(cast.columns());
        let (columns, cast) = (start..self.columns.len(), Arc::new(cast));
        let reader = Arc::clone(&cast);
        let read: Read<C::Value> = Box::new(move |cells| reader.read(cells));
        let write: Write<E> = Box::new(move |whole, cells| cast.write(get(whole), cells));
        self.members.push(Member { name, columns, write, read: Box::new(read) });
    }

    /// Names the columns of the field that the first violation points at.
    pub(super) fn refuse(&self, violations: Violations) -> CastError {
        let field = violations.iter().next().and_then(|first| first.pointer().split('/').nth(1));
        let Some(member) = self.members.iter().find(|member| Some(member.name) == field) else {
            return violations.into();
        };
        let names = self.columns[member.columns.clone()].iter().map(|column| &*column.name);
        CastError::from(violations).in_column(names.collect::<Vec<_>>().join(", "))
    }
}

impl<E: Fields + PartialEq> Cast for Composite<E> {
    type Value = E;

    fn columns(&self) -> Vec<Column> {
        self.columns.clone()
    }

    fn write(&self, value: &E, cells: &mut [Cell]) -> Result<(), CastError> {
        self.members.iter().try_for_each(|it| (it.write)(value, &mut cells[it.columns.clone()]))
    }

    fn read(&self, cells: &mut [Cell]) -> Result<E, CastError> {
        E::assemble(E::gather(&mut Cells(&self.members, cells))?).map_err(|it| self.refuse(it))
    }
}

struct Planning<'a, E>(Composite<E>, &'a dyn Fn(&str) -> String);

impl<E: Fields> Visitor<E> for Planning<'_, E> {
    fn data<T: Data>(&mut self, name: &'static str, get: fn(&E) -> &T) {
        self.0.add(name, usual(&self.1(name)), get);
    }

    fn state<S: States>(&mut self, name: &'static str, get: fn(&E) -> &State<S>) {
        self.0.add(name, state(&self.1(name)), get);
    }

    fn other(&mut self, name: &'static str, of: &'static str) {
        panic!("{}.{name} is a {of}, which has no stored form; make it a value", type_name::<E>());
    }
}

struct Cells<'a, E>(&'a [Member<E>], &'a mut [Cell]);

impl<E> Source for Cells<'_, E> {
    type Error = CastError;

    fn take<T: 'static>(&mut self, index: usize) -> Result<T, CastError> {
        let Member { columns, read, .. } = &self.0[index];
        let read = read.downcast_ref::<Read<T>>();
        read.ok_or_else(|| CastError::new("the field has another type"))?(
            &mut self.1[columns.clone()],
        )
    }
}
