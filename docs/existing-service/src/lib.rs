//! A help desk on axum and sqlx, whose tickets have moved to Ladework.

pub mod comments;
pub mod sessions;
pub mod surveys;
pub mod ticket;
pub mod tickets;
