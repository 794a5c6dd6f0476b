//! Remembers that the database was found damaged, for those who did not meet the damage themselves.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::{Database, Error};

/// A worker meets the damage again several times a second, for as long as it is in its way.
const REMEMBERED: Duration = Duration::from_secs(10);

#[derive(Clone, Default)]
pub(crate) struct Damage(Arc<Mutex<Option<(Instant, Error)>>>);

impl Damage {
    pub(crate) fn note(&self, error: &Error) {
        if matches!(error, Error::Damaged(_)) {
            let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            *last = Some((Instant::now(), error.clone()));
        }
    }
}

impl Database {
    /// The [`Error::Damaged`] that this process has met in the last 10 s, if any. Waiting does not
    /// cure that outage, so a program that is meant to end can give up.
    pub fn damage(&self) -> Option<Error> {
        let last = self.0.damage.0.lock().unwrap_or_else(PoisonError::into_inner);
        last.as_ref().filter(|(at, _)| at.elapsed() < REMEMBERED).map(|(_, error)| error.clone())
    }
}
