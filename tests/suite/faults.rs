//! What has hurt the users of other queues, done to real worker processes.

mod damage;
mod failover;
mod handlers;
mod kills;
mod leases;
mod locks;
mod model;
mod postgres;
mod proxy;
mod race;
mod refusals;
mod sqlite;
#[cfg(target_os = "linux")]
mod storm;
