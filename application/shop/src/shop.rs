use std::fmt;

use crate::ReadModel;
use crate::fulfilment::{Labels, OwnLabels};
use crate::read_model::NoSql;

/// What the shop's handlers depend on.
pub struct Shop {
    pub(crate) read_model: Box<dyn ReadModel>,
    pub(crate) labels: Box<dyn Labels>,
}

impl Shop {
    /// A shop that finds late invoices with `read_model`, and numbers its own labels.
    pub fn new(read_model: impl ReadModel) -> Self {
        Self { read_model: Box::new(read_model), labels: Box::new(OwnLabels) }
    }

    /// The same shop, buying its labels from `labels`.
    #[must_use]
    pub fn with_labels(self, labels: impl Labels) -> Self {
        Self { labels: Box::new(labels), ..self }
    }
}

/// For a scenario. It can do everything but review invoices.
impl Default for Shop {
    fn default() -> Self {
        Self::new(NoSql)
    }
}

impl fmt::Debug for Shop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shop").finish_non_exhaustive()
    }
}
