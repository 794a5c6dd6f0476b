//! The shop's mappings, migrations and read model, on real databases.

mod migrations;
mod read_model;
mod round_trips;
mod stored_shop;
mod tax_id;
