//! Forms that have been posted, kept so that each post can be answered with a redirect.
//!
//! Reloading and going back then repeat nothing, and a typed secret never returns to the browser.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use ladework_bus::Caller;
use uuid::Uuid;

use super::form::{Change, Entries};
use crate::Refusal;

const LIFE: Duration = Duration::from_hours(1);
const MOST_DRAFTS: usize = 1000;
const MOST_BYTES: usize = 32 << 20;

/// A form as it is to be shown.
#[derive(Default)]
pub(super) struct Draft {
    pub(super) entries: Entries,
    pub(super) outcome: Option<Result<Sent, Refusal>>,
    /// What an edit will change, or has changed.
    pub(super) changes: Vec<Change>,
    pub(super) notices: Vec<String>,
}

pub(super) struct Sent {
    pub(super) headline: &'static str,
    pub(super) command: Uuid,
    pub(super) reply: Option<String>,
}

/// Oldest first.
#[derive(Default)]
pub(crate) struct Drafts(Mutex<VecDeque<Kept>>);

struct Kept {
    id: Uuid,
    owner: Caller,
    message: &'static str,
    since: Instant,
    bytes: usize,
    draft: Arc<Draft>,
}

impl Drafts {
    pub(super) fn keep(&self, owner: &Caller, message: &'static str, draft: Draft) -> Uuid {
        let reply = draft.outcome.iter().flatten().filter_map(|sent| sent.reply.as_ref());
        // The changes repeat at most the entries.
        let bytes = 2 * draft.entries.bytes() + reply.map(String::len).sum::<usize>();
        let (id, owner, since) = (Uuid::now_v7(), owner.clone(), Instant::now());
        let mut kept = self.fresh();
        let mut total = bytes + kept.iter().map(|it| it.bytes).sum::<usize>();
        while (total > MOST_BYTES || kept.len() >= MOST_DRAFTS)
            && let Some(oldest) = kept.pop_front()
        {
            total -= oldest.bytes;
        }
        kept.push_back(Kept { id, owner, message, since, bytes, draft: Arc::new(draft) });
        id
    }

    /// Only its owner finds a draft, and only in the form that it came from.
    pub(super) fn find(&self, owner: &Caller, message: &str, id: &str) -> Option<Arc<Draft>> {
        let id: Uuid = id.parse().ok()?;
        let kept = self.fresh();
        let found =
            kept.iter().find(|it| it.id == id && it.owner == *owner && it.message == message);
        found.map(|it| it.draft.clone())
    }

    fn fresh(&self) -> MutexGuard<'_, VecDeque<Kept>> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.retain(|it| it.since.elapsed() < LIFE);
        kept
    }
}
