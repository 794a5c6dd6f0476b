//! What has hurt the users of other queues, done to real worker processes.

mod handlers;
mod kills;
mod leases;
mod locks;
mod model;
mod postgres;
mod proxy;
mod race;
mod sqlite;
