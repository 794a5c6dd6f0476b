//! Each handler as given, when, then, with no database.

mod catalog;
mod customers;
mod fulfilling;
mod fulfilment;
mod given;
mod importing;
mod invoices;
mod laws;
mod listing;
mod placing;
mod simulated;
mod simulation;
