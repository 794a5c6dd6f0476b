//! The programs `shop` and `shop-worker`, run as a user runs them.

#[macro_use]
mod harness;

mod bad_lines;
mod databases;
mod feeding;
mod help;
mod keys;
mod operating;
mod queue;
mod relay;
mod sending;
mod working;
