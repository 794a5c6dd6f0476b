//! One suite for every database: what a bus and a worker can rely on.

mod batches;
mod checking;
mod clock;
mod contexts;
mod erasure;
mod inbox;
mod keys;
mod law;
mod ledger;
mod opening;
mod operating;
mod processes;
mod removal;
mod sending;
mod sharing;
mod sql;
mod tenants;
