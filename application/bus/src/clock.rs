//! The bus's one clock, and the ids that follow from it.

use std::cell::Cell;
use std::marker::PhantomData;
use std::task::Poll;

use chrono::{DateTime, SubsecRound, Utc};
use uuid::{Builder, Uuid};

/// The time that a simulation has set for this thread, and the number of its next id.
#[derive(Clone, Copy)]
struct Pretended(DateTime<Utc>, u64);

thread_local!(static PRETENDED: Cell<Option<Pretended>> = const { Cell::new(None) });

/// The time, to the microsecond that both databases keep.
pub(crate) fn now() -> DateTime<Utc> {
    PRETENDED.get().map_or_else(|| Utc::now().trunc_subsecs(6), |Pretended(now, _)| now)
}

/// A UUID v7 for a command, a call or an event.
pub(crate) fn new_id() -> Uuid {
    /// One for all, so that an id does not depend on how long a story has waited.
    const MILLIS: u64 = 1_700_000_000_000;
    let Some(Pretended(now, number)) = PRETENDED.get() else { return Uuid::now_v7() };
    PRETENDED.set(Some(Pretended(now, number.wrapping_add(1))));
    let mut counter = [0; 10];
    counter[2..].copy_from_slice(&number.to_be_bytes());
    Builder::from_unix_timestamp_millis(MILLIS, &counter).into_uuid()
}

/// In a simulation, lets other tasks go first now and then, as a read from a database would.
pub(crate) async fn linger() {
    let mut turns = PRETENDED.get().map_or(0, |_| fastrand::u8(..6).saturating_sub(2));
    std::future::poll_fn(|task| {
        let Some(left) = turns.checked_sub(1) else { return Poll::Ready(()) };
        turns = left;
        task.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}

/// While one lasts, the time stands still on its thread, and ids are counted.
#[must_use]
pub struct Pretence(Option<Pretended>, PhantomData<*const ()>);

impl Pretence {
    /// Sets the time, and the number of the next id, of which 62 bits count.
    pub fn new(now: DateTime<Utc>, next_id: u64) -> Self {
        Self(PRETENDED.replace(Some(Pretended(now, next_id))), PhantomData)
    }
}

impl Drop for Pretence {
    fn drop(&mut self) {
        PRETENDED.set(self.0);
    }
}
