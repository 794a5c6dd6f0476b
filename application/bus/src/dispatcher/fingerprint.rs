//! Tells a repeated command from a different one that reuses its key.

use ladework_model::{SEALED_KEY, SealError, Sealer};

use crate::erased::AnyData;
use crate::ports::KeyHolder;
use crate::{Failure, Fault, Json, Outcome, Payload};

/// A digest of the payload as sent, so that a time left out does not make a repeat differ.
/// White space and the order of fields do not count.
pub(super) fn of_payload(name: &str, payload: Payload<'_>) -> String {
    let sorted = |mut tree: Json| {
        tree.sort_all_objects();
        tree.to_string()
    };
    let canonical = match payload {
        Payload::Json(text) => serde_json::from_str(text).map_or_else(|_| text.to_owned(), sorted),
        Payload::Lenient(tree) => sorted(tree.clone()),
    };
    let mut hasher = blake3::Hasher::new();
    hasher.update(name.as_bytes()).update(b"\n").update(canonical.as_bytes());
    hasher.finalize().to_hex()[..32].to_owned()
}

pub(super) fn of_command(name: &str, command: &dyn AnyData) -> Result<String, Fault> {
    Ok(of_payload(name, Payload::Json(&command.stored_json(&Unsealed)?)))
}

/// Seals the digest of a payload that holds a secret, since a short one can be guessed from it.
pub(super) fn conceal(digest: String, stored: &str, sealer: &dyn Sealer) -> Result<String, Fault> {
    if !stored.contains(SEALED_KEY) {
        return Ok(digest);
    }
    Ok(serde_json::json!({ SEALED_KEY: sealer.seal(&digest).map_err(Fault::new)? }).to_string())
}

/// Refuses a command whose payload differs from that of its key's holder.
pub(super) fn require_same(
    fingerprint: Option<&str>,
    holder: &KeyHolder,
    sealer: &dyn Sealer,
) -> Outcome<()> {
    let (Some(ours), Some(theirs)) = (fingerprint, &holder.fingerprint) else { return Ok(()) };
    if reveal(ours, sealer)? == reveal(theirs, sealer)? {
        return Ok(());
    }
    let detail = format!("command {} has this key and another payload", holder.command);
    Err(Failure::rejected("key_reused", detail))
}

fn reveal(fingerprint: &str, sealer: &dyn Sealer) -> Result<String, Fault> {
    let tree = serde_json::from_str::<Json>(fingerprint).unwrap_or_default();
    match tree[SEALED_KEY].as_str() {
        Some(concealed) => sealer.open(concealed).map_err(Fault::new),
        None => Ok(fingerprint.to_owned()),
    }
}

/// Leaves secrets as they are, for text that is never stored.
pub(crate) struct Unsealed;

impl Sealer for Unsealed {
    fn seal(&self, plain: &str) -> Result<String, SealError> {
        Ok(plain.to_owned())
    }

    fn open(&self, sealed: &str) -> Result<String, SealError> {
        Ok(sealed.to_owned())
    }
}
