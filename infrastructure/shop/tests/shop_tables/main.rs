//! The shop's mappings, migrations and read model, on real databases.

mod bad_rows;
mod migrations;
mod read_model;
mod round_trips;
#[path = "../../../../application/shop/tests/shop/simulated.rs"]
mod simulated;
mod simulation;
mod stored_shop;
mod tax_id;
