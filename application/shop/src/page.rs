use ladework_model::prelude::*;

/// How many items a page holds at most.
#[value(copy, range = 1..=1000, default = 100)]
pub struct PageSize(u32);

impl PageSize {
    /// How many to search for. One more than a page tells whether another page follows.
    pub(crate) fn with_lookahead(self) -> u32 {
        self.get() + 1
    }

    /// Cuts what such a search found down to one page, and gives the cursor of the next.
    pub(crate) fn cut<Id: Clone>(self, found: &mut Vec<Id>) -> Option<Id> {
        let size = self.get() as usize;
        let has_more = found.len() > size;
        found.truncate(size);
        found.last().filter(|_| has_more).cloned()
    }
}
