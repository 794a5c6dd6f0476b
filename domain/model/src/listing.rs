//! Every event, command and query of the program, as its declaration lists it.
//!
//! The linker gathers the list, so nothing can be left out of it by forgetting a line.

use std::any::TypeId;

use crate::{Event, Reading, Sealer, Writing};

/// Turns an event's stored form into its API form.
pub type ToApi = fn(&str, &dyn Sealer) -> Option<String>;

/// One declaration.
#[derive(Debug)]
pub struct Listing {
    /// Its name on the wire.
    pub name: &'static str,
    /// The module that declares it.
    pub module: &'static str,
    /// Tells it from another type of the same name.
    pub type_id: fn() -> TypeId,
    /// An event's version and reader. A command or a query has none.
    pub event: Option<(u32, ToApi)>,
}

inventory::collect!(Listing);

impl Listing {
    /// All of them, in no particular order.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        inventory::iter::<Self>.into_iter()
    }

    /// The listing of an event.
    pub const fn event<E: Event>(module: &'static str) -> Self {
        let to_api: ToApi = |stored, sealer| {
            let event: E = Reading::stored().sealer(sealer).json(stored).ok()?;
            Writing::api().json(&event).ok()
        };
        Self { event: Some((E::VERSION, to_api)), ..Self::message::<E>(E::NAME, module) }
    }

    /// The listing of a command or a query.
    pub const fn message<M: 'static>(name: &'static str, module: &'static str) -> Self {
        Self { name, module, type_id: TypeId::of::<M>, event: None }
    }
}
