//! Keys for secrets at rest.

/// The keys that seal and open secrets.
#[derive(Debug, Default)]
pub struct Keyring {}
