//! Secrets at rest: the keys, and moving stored secrets from one key to the next.

mod key_file;
mod keyring;
mod message;

pub(crate) use keyring::Place;
pub use keyring::{KeyError, Keyring};
pub(crate) use message::reseal_message;
