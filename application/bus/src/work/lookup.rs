//! Finding an aggregate by a unique field, among uncommitted changes too.

use ladework_model::{Aggregate, Data};

use super::UnitOfWork;
use super::slot::Slot;
use crate::ports::Lookup;
use crate::{Field, Outcome};

impl UnitOfWork {
    /// The aggregate that has this value in a unique field, to change, if there is one.
    ///
    /// If there is none, the commit checks that there still is none. So of two commands that each
    /// add one for the same value, the second runs again and finds the first's.
    ///
    /// ```
    /// use ladework_bus::prelude::*;
    ///
    /// #[value(chars = 1..=20)]
    /// pub struct Code(String);
    ///
    /// #[aggregate(key = Code)]
    /// pub struct Member {
    ///     id: Id<Member>,
    ///     card: Option<Code>,
    ///     events: Events,
    /// }
    ///
    /// async fn is_taken(card: &Code, work: &mut UnitOfWork) -> Outcome<bool> {
    ///     Ok(work.find_by(field!(Member: card), card).await?.is_some())
    /// }
    /// # fn main() {}
    /// ```
    pub async fn find_by<A: Aggregate, T: Data>(
        &mut self,
        field: Field<A, T>,
        value: &T,
    ) -> Outcome<Option<&mut A>> {
        let lookup = Lookup::new(field, value, self.caller.tenant())?;
        let mut known = self.known.iter();
        let holder =
            known.position(|(it, slot)| slot.current().is_some_and(|now| lookup.finds(it, now)));
        if let Some(index) = holder {
            self.mark_used(index);
            return self.known[index].lend();
        }
        // This command has given the value up, and the version of its holder vouches for the rest.
        let mut used = self.used.iter().filter_map(|index| self.known.get_index(*index));
        if used
            .any(|(it, slot)| slot.saved.as_ref().is_some_and(|was| lookup.finds(it, &*was.state)))
        {
            return Ok(None);
        }
        match self.repository.find_by(&lookup).await? {
            Some((subject, found)) if !self.known.get(&subject).is_some_and(Slot::is_known) => {
                self.preload(subject.clone(), Some(found));
                let index = self.fetch(subject).await?;
                self.known[index].lend()
            }
            // What is at hand is either ahead of the store, or stale, which the commit will tell.
            _ => {
                self.missed.push(lookup);
                Ok(None)
            }
        }
    }
}
