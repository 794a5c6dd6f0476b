//! Facts that an aggregate records.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use crate::{Data, Json, WriteError, Writing};

/// Something that has happened, named in the past tense.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an event",
    note = "declare it with `#[event]`"
)]
pub trait Event: Data {
    /// The name that it is logged and published under.
    const NAME: &'static str;

    /// The version of the stored form, from 1. Raise it when a logged payload needs [`upcast`].
    ///
    /// [`upcast`]: Event::upcast
    const VERSION: u32 = 1;

    /// Rewrites a payload that was logged at version `from` into version `from + 1`.
    fn upcast(from: u32, _payload: &mut Json) -> Result<(), String> {
        Err(format!("{} has no upcaster from version {from}", Self::NAME))
    }
}

trait Erased: Any + Debug + Send + Sync {
    fn name(&self) -> &'static str;
    fn version(&self) -> u32;
    fn json(&self, writing: &Writing<'_>) -> Result<String, WriteError>;
}

impl<E: Event> Erased for E {
    fn name(&self) -> &'static str {
        E::NAME
    }

    fn version(&self) -> u32 {
        E::VERSION
    }

    fn json(&self, writing: &Writing<'_>) -> Result<String, WriteError> {
        writing.json(self)
    }
}

/// An event of any type. Clones share it.
#[derive(Clone, Debug)]
pub struct AnyEvent(Arc<dyn Erased>);

impl AnyEvent {
    /// Forgets the event's type.
    pub fn new(event: impl Event) -> Self {
        Self(Arc::new(event))
    }

    /// The event's [`Event::NAME`].
    pub fn name(&self) -> &'static str {
        self.0.name()
    }

    /// The event's [`Event::VERSION`].
    pub fn version(&self) -> u32 {
        self.0.version()
    }

    /// The event, if it is an `E`.
    pub fn downcast_ref<E: Event>(&self) -> Option<&E> {
        let event: &dyn Any = &*self.0;
        event.downcast_ref()
    }

    /// The event as JSON, in the form that `writing` asks for.
    pub fn json(&self, writing: &Writing<'_>) -> Result<String, WriteError> {
        self.0.json(writing)
    }
}

/// The events that an aggregate has recorded and not yet handed over.
///
/// Any two are equal, so that aggregates compare by their state.
#[derive(Clone, Debug, Default)]
pub struct Events(Vec<AnyEvent>);

impl Events {
    /// Adds an event after the others.
    pub fn record(&mut self, event: impl Event) {
        self.0.push(AnyEvent::new(event));
    }

    /// The events, oldest first.
    pub fn iter(&self) -> std::slice::Iter<'_, AnyEvent> {
        self.0.iter()
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl PartialEq for Events {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Events {}

impl IntoIterator for Events {
    type Item = AnyEvent;
    type IntoIter = std::vec::IntoIter<AnyEvent>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Events {
    type Item = &'a AnyEvent;
    type IntoIter = std::slice::Iter<'a, AnyEvent>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
