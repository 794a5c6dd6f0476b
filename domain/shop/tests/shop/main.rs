//! The shop's rules, as examples and as invariants.

mod catalog;
mod customers;
mod examples;
mod invariants;
mod invoices;
mod laws;
mod manual;
mod orders;
mod totals;
