//! Pages, and where the next one begins.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use ladework_model::{Aggregate, Id, Violation, Violations, value};

use crate::{Failure, Fault, Json, Outcome};

const SEAL_BYTES: usize = 8;
const LONGEST_PAGE: u32 = 10_000;

/// Where a page ended: the `next` of the page before.
#[value(chars = 1..=4096)]
pub struct Cursor(String);

/// One page of a list or of a projection's rows.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Page<T> {
    /// What is on it.
    pub items: Vec<T>,
    /// Where it ended, if more follows.
    pub next: Option<Cursor>,
}

impl<A: Aggregate> Page<A> {
    /// The id of the last on it, if more follows: a cursor for [`after_id`](crate::List::after_id).
    pub fn next_id(&self) -> Option<Id<A>> {
        self.next.as_ref().and(self.items.last()).map(|last| last.id().clone())
    }
}

impl Cursor {
    /// `purpose` says what is paged through, and in which order.
    pub(crate) fn at(position: &Json, purpose: &str) -> Result<Self, Fault> {
        let position = position.to_string().into_bytes();
        let text = URL_SAFE_NO_PAD.encode([&seal(&position, purpose), &position[..]].concat());
        Self::new(text).map_err(|_| Fault::new(format!("{purpose} sorts by too long a value")))
    }

    /// What `read` makes of its position. It is refused if it was cut short, or is for another purpose.
    pub(crate) fn read<T>(
        &self,
        purpose: &str,
        read: impl FnOnce(Json) -> Option<T>,
    ) -> Outcome<T> {
        let bytes = URL_SAFE_NO_PAD.decode(self.as_str()).unwrap_or_default();
        let sealed =
            bytes.split_at_checked(SEAL_BYTES).filter(|(it, rest)| *it == seal(rest, purpose));
        let position = sealed.and_then(|(_, position)| serde_json::from_slice(position).ok());
        position.and_then(read).ok_or_else(unknown)
    }
}

/// It only tells cursors apart. Whoever forges one gets a page that was theirs to ask for anyway.
fn seal(position: &[u8], purpose: &str) -> Vec<u8> {
    let hash = blake3::Hasher::new().update(purpose.as_bytes()).update(position).finalize();
    hash.as_bytes()[..SEAL_BYTES].to_vec()
}

pub(crate) fn unknown() -> Failure {
    let message = "must be the `next` of an earlier page, in the same order";
    Violations::from(Violation::new("unknown_cursor", message).at("/after")).into()
}

/// How many to read for a page. One more than it holds tells whether another follows.
pub(crate) fn with_lookahead(limit: u32) -> u32 {
    limit.clamp(1, LONGEST_PAGE) + 1
}

/// Cuts what such a read found down to its page. Returns the last on it, if more follows.
pub(crate) fn cut<T>(found: &mut Vec<T>, limit: u32) -> Option<&T> {
    let has_more = found.len() >= with_lookahead(limit) as usize;
    found.truncate(with_lookahead(limit) as usize - 1);
    found.last().filter(|_| has_more)
}
