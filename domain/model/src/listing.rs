//! Every event, command and query of the program, as its declaration lists it.
//!
//! The linker gathers the list, so nothing can be left out of it by forgetting a line.

use std::any::TypeId;

use crate::{AnyEvent, Event, Json, ReadError, Reading, Shape};

/// What is known of an event, short of its type.
#[derive(Debug, Clone, Copy)]
pub struct EventType {
    /// Its [`Event::VERSION`].
    pub version: u32,
    /// Its fields.
    pub shape: fn() -> Shape,
    /// Its [`Event::upcast`].
    pub upcast: fn(u32, &mut Json) -> Result<(), String>,
    /// Reads one of that version.
    pub read: fn(&Reading<'_>, &str) -> Result<AnyEvent, ReadError>,
}

impl EventType {
    /// That of `E`.
    pub const fn of<E: Event>() -> Self {
        Self {
            version: E::VERSION,
            shape: E::shape,
            upcast: E::upcast,
            read: |reading, text| reading.json::<E>(text).map(AnyEvent::new),
        }
    }
}

/// One declaration.
#[derive(Debug)]
pub struct Listing {
    /// Its name on the wire.
    pub name: &'static str,
    /// The module that declares it.
    pub module: &'static str,
    /// Tells it from another type of the same name.
    pub type_id: fn() -> TypeId,
    /// A command or a query has none.
    pub event: Option<EventType>,
}

inventory::collect!(Listing);

impl Listing {
    /// All of them, in no particular order.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        inventory::iter::<Self>.into_iter()
    }

    /// The listing of an event.
    pub const fn event<E: Event>(module: &'static str) -> Self {
        Self { event: Some(EventType::of::<E>()), ..Self::message::<E>(E::NAME, module) }
    }

    /// The listing of a command or a query.
    pub const fn message<M: 'static>(name: &'static str, module: &'static str) -> Self {
        Self { name, module, type_id: TypeId::of::<M>, event: None }
    }
}
