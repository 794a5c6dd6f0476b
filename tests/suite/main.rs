//! Tests that cross layers. Those that name `services` need `tests/services.sh`.

mod architecture;
mod conformance;
#[cfg(unix)]
mod connections;
#[cfg(unix)]
mod faults;
mod guide;
mod laws;
mod reading;
mod rig;
