//! The programs `shop` and `shop-worker`, run as a user runs them.

#[macro_use]
mod harness;

mod bad_lines;
mod catalog;
mod checking;
mod console;
mod customers;
mod databases;
mod erasure;
mod feeding;
mod fulfilment;
mod help;
mod http;
mod import;
mod invoices;
mod keys;
mod links;
mod migrations;
mod northwind;
mod operating;
mod orders;
mod orders_listed;
mod policies;
mod projections;
mod queue;
mod readme;
#[cfg(unix)]
mod recovering;
mod relay;
mod releases;
mod schemathesis;
mod sending;
mod simulation;
mod working;
