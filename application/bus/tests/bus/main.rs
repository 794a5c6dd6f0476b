//! The bus without a database. What needs one is in the workspace's conformance suite.

mod library;
mod middleware;
mod registries;
mod scenarios;
mod states;
mod units_of_work;
