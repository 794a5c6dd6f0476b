//! `..` in a mapping: the fields that it does not list get their usual casts.

use std::any::Any;
use std::fmt;

use ladework_model::__private::{Fields, Source, Visitor};
use ladework_model::{Aggregate, Data, Id, State, States};

use super::{Field, Row, Storage, Table, TableBuilder, tables};
use crate::cast::{state, usual};
use crate::layout::MappingError;

/// A [`Field`] of any type.
type AnyField = Box<dyn Any + Send + Sync>;
type Attach<A> = Box<dyn FnOnce(&mut TableBuilder<A>) -> AnyField>;

/// A field's name without the `r#` that a keyword needs.
pub fn own_name(field: &'static str) -> &'static str {
    field.strip_prefix("r#").unwrap_or(field)
}

/// A table, and the casts that were chosen for some of its fields.
pub struct Listed<A> {
    table: TableBuilder<A>,
    chosen: Vec<(&'static str, Attach<A>)>,
    mapped: Vec<AnyField>,
}

impl<A: Aggregate + Fields> Listed<A> {
    /// Starts with the id alone.
    pub fn new(table: TableBuilder<A>) -> Self {
        let id = |_: &mut TableBuilder<A>| -> AnyField {
            let key = tables::Source { child: None, columns: Vec::new() };
            Box::new(Field::<Id<A>>::new(key, |row| row.id()))
        };
        Self { table, chosen: vec![("id", Box::new(id))], mapped: Vec::new() }
    }

    /// As [`TableBuilder::field`]. It is mapped in its turn, so the columns follow the struct.
    ///
    /// # Panics
    /// If the field is listed twice.
    pub fn field<S: Storage + 'static>(
        &mut self,
        name: &'static str,
        storage: S,
        get: fn(&A) -> &S::Value,
    ) {
        assert!(self.chosen.iter().all(|it| it.0 != name), "{}.{name} is mapped twice", A::NAME);
        self.chosen.push((name, Box::new(move |table| Box::new(table.field(name, storage, get)))));
    }

    /// Maps the other fields.
    pub fn build(mut self) -> Table<A> {
        A::visit(&mut self);
        let Self { table, mapped, .. } = self;
        table.build(move |row| {
            let parts = A::gather(&mut Mapped(&mapped, row))?;
            A::assemble(parts).map_err(|violations| row.refuse(&violations))
        })
    }

    fn map(&mut self, name: &str, otherwise: impl FnOnce(&mut TableBuilder<A>) -> AnyField) {
        self.mapped.push(match self.chosen.iter().position(|it| it.0 == name) {
            Some(index) => self.chosen.swap_remove(index).1(&mut self.table),
            None => otherwise(&mut self.table),
        });
    }
}

impl<A: Aggregate + Fields> Visitor<A> for Listed<A> {
    fn data<T: Data>(&mut self, name: &'static str, get: fn(&A) -> &T) {
        self.map(name, |table| Box::new(table.field(name, usual(name), get)));
    }

    fn state<S: States>(&mut self, name: &'static str, get: fn(&A) -> &State<S>) {
        self.map(name, |table| Box::new(table.field(name, state(name), get)));
    }

    fn other(&mut self, name: &'static str, of: &'static str) {
        self.map(name, |_| {
            panic!("{}.{name} is a {of}, which has no usual cast; list it in `table!`", A::NAME)
        });
    }
}

struct Mapped<'a, 'r>(&'a [AnyField], &'a mut Row<'r>);

impl Source for Mapped<'_, '_> {
    type Error = MappingError;

    fn take<T: 'static>(&mut self, index: usize) -> Result<T, MappingError> {
        let field = self.0[index].downcast_ref();
        self.1.read(field.expect("a field is gathered as the type that it was visited as"))
    }
}

impl<A> fmt::Debug for Listed<A> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.table.fmt(formatter)
    }
}
