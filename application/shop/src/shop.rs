use std::fmt;

use crate::ReadModel;

/// What the shop's handlers depend on.
pub struct Shop {
    pub(crate) read_model: Box<dyn ReadModel>,
}

impl Shop {
    /// A shop that searches and counts with `read_model`.
    pub fn new(read_model: impl ReadModel) -> Self {
        Self { read_model: Box::new(read_model) }
    }
}

impl fmt::Debug for Shop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shop").finish_non_exhaustive()
    }
}
