//! The `finance` program, run as its users run it.

mod endpoints;
mod import;
mod program;
mod tenants;
