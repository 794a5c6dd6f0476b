//! What invariants, hints and test doubles can see.

use std::sync::Arc;

use chrono::{DateTime, Utc};
use ladework_bus::testing::stage::UNSEALED;
use ladework_bus::{Call, Subject};
use ladework_model::{Aggregate, Event, Id, Input, Reading};

use crate::memory::Memory;

/// All that is committed in one tenant of a story, as it is at the moment of asking.
#[derive(Clone)]
pub struct World {
    memory: Arc<Memory>,
    tenant: Option<String>,
}

impl World {
    pub(crate) fn new(memory: &Arc<Memory>, tenant: Option<&str>) -> Self {
        Self { memory: memory.clone(), tenant: tenant.map(str::to_owned) }
    }

    /// Every `A`, by the text of its key.
    pub fn all<A: Aggregate>(&self) -> impl Iterator<Item = Arc<A>> + use<A> {
        let found = self.memory.aggregates.all(|it| it.kind() == A::NAME && self.has(it));
        found.into_iter().filter_map(|(_, snapshot)| snapshot.state.downcast().ok())
    }

    /// The aggregate, if there is one.
    pub fn find<A: Aggregate>(&self, id: &Id<A>) -> Option<Arc<A>> {
        self.memory.aggregates.get(&Subject::of(id).within(self.tenant()))?.state.downcast().ok()
    }

    /// Every `E` that was recorded, oldest first.
    ///
    /// # Panics
    /// If one cannot be read back from its stored form.
    pub fn events<E: Event + Input>(&self) -> Vec<E> {
        let books = self.memory.books();
        let own = books.events.iter().filter(|it| it.name == E::NAME && self.has(&it.subject));
        own.map(|event| read(E::NAME, &event.payload)).collect()
    }

    /// Every `C` that its service has acted on, whether or not the reply came back. A call that was
    /// repeated under one idempotency key is there once.
    ///
    /// # Panics
    /// If one cannot be read back from its stored form.
    pub fn calls<C: Call>(&self) -> Vec<C> {
        let books = self.memory.books();
        let own = books.performed.iter().filter(|it| it.name == C::NAME && self.has(&it.subject));
        own.map(|call| read(C::NAME, &call.payload)).collect()
    }

    /// The story's context, to ask its test doubles what they have seen. All tenants share it.
    ///
    /// # Panics
    /// If it is of another type, or is still being made.
    pub fn context<X: Send + Sync + 'static>(&self) -> Arc<X> {
        let context = self.memory.context.get().and_then(|it| it.upgrade()?.downcast().ok());
        context.unwrap_or_else(|| panic!("this story has no {}", std::any::type_name::<X>()))
    }

    /// The time that handlers see.
    pub fn now(&self) -> DateTime<Utc> {
        self.memory.books().now
    }

    /// The tenant that this is a view of.
    pub fn tenant(&self) -> Option<&str> {
        self.tenant.as_deref()
    }

    /// The view of another tenant.
    #[must_use]
    pub fn of(&self, tenant: Option<&str>) -> Self {
        Self::new(&self.memory, tenant)
    }

    fn has(&self, subject: &Subject) -> bool {
        subject.tenant() == self.tenant()
    }
}

fn read<T: Input>(name: &str, stored: &str) -> T {
    let value = Reading::stored().sealer(UNSEALED).json(stored);
    value.unwrap_or_else(|why| panic!("a stored {name} cannot be read: {why}"))
}

impl std::fmt::Debug for World {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("World").field("tenant", &self.tenant).finish_non_exhaustive()
    }
}
