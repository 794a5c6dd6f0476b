//! Lets the direct sends of one process take turns on a subject.

use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;
use tokio::sync::OwnedMutexGuard;

use crate::Subject;

type Line = Arc<tokio::sync::Mutex<()>>;

/// Version checks keep concurrent sends correct. This keeps them from conflicting over and over.
#[derive(Default)]
pub(super) struct Turns(Mutex<HashMap<Subject, Line>>);

pub(super) struct Turn<'a> {
    turns: &'a Turns,
    subject: Subject,
    guard: Option<OwnedMutexGuard<()>>,
}

impl Turns {
    /// Waits for the earlier sends with this subject, first come first served.
    pub(super) async fn wait(&self, subject: &Subject) -> Turn<'_> {
        // Made before waiting, so that a send that is cancelled in the line still tidies up.
        let mut turn = Turn { turns: self, subject: subject.clone(), guard: None };
        let line = self.lines().entry(subject.clone()).or_default().clone();
        turn.guard = Some(line.lock_owned().await);
        turn
    }

    fn lines(&self) -> std::sync::MutexGuard<'_, HashMap<Subject, Line>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.guard = None;
        let mut lines = self.turns.lines();
        if lines.get(&self.subject).is_some_and(|line| Arc::strong_count(line) == 1) {
            lines.remove(&self.subject);
        }
    }
}
