//! The `ladework` program, run as a user runs it. `tests/release.sh` builds what it writes.

mod adding;
mod desk;
mod starting;
