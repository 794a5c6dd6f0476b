//! The ports of the bus and the worker, in SQL that both databases run.

mod bookmarks;
mod books;
mod calls;
mod claim;
mod commit;
pub(crate) mod envelope;
mod events;
mod ledger;
mod pauses;
mod queue;
mod roster;
mod stats;
mod store;
mod turns;

pub(crate) use self::turns::Turns;
