//! The secrets inside a stored command, reply or event.

use std::ops::Range;

use ladework_model::{SEALED_KEY, SealError, Sealer};

use super::Keyring;
use super::keyring::key_id;

/// The JSON with each secret under the first key, or `None` if all of them are.
///
/// It is not parsed, so every other byte stays as it is, even in a payload that no longer reads.
pub(crate) fn reseal_message(json: &str, keys: &Keyring) -> Result<Option<String>, SealError> {
    let current = keys.sealing_id()?;
    let (mut resealed, mut copied) = (String::new(), 0);
    for range in sealed_values(json) {
        let sealed = &json[range.clone()];
        if key_id(sealed).is_none_or(|id| id == current) {
            continue;
        }
        let plain = keys.open(sealed)?;
        // A secret field whose type is secret too is sealed twice.
        let plain = reseal_message(&plain, keys)?.unwrap_or(plain);
        resealed.push_str(&json[copied..range.start]);
        resealed.push_str(&keys.seal(&plain)?);
        copied = range.end;
    }
    Ok((copied > 0).then(|| resealed + &json[copied..]))
}

/// Inside a string the key's closing quote would be escaped, so a user's text never matches.
fn sealed_values(json: &str) -> impl Iterator<Item = Range<usize>> {
    json.match_indices(SEALED_KEY).filter_map(|(at, key)| {
        let rest =
            json[at + key.len()..].strip_prefix('"').filter(|_| json[..at].ends_with('"'))?;
        let value = rest.trim_start().strip_prefix(':')?.trim_start().strip_prefix('"')?;
        let start = json.len() - value.len();
        Some(start..start + value.find('"')?)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rings() -> [Keyring; 3] {
        let (old, new) = (Keyring::generate_key().unwrap(), Keyring::generate_key().unwrap());
        [old.clone(), format!("{new},{old}"), new].map(|keys| keys.parse().unwrap())
    }

    fn envelope(keys: &Keyring, plain: &str) -> String {
        format!(r#"{{ "$sealed" : "{}" }}"#, keys.seal(plain).unwrap())
    }

    fn opened(keys: &Keyring, json: &str) -> String {
        keys.open(&json[sealed_values(json).next().unwrap()]).unwrap()
    }

    #[test]
    fn only_the_sealed_text_changes() {
        let [old, both, new] = rings();
        let json = format!(r#"{{"n": 1.10, "pin": {}, oops"#, envelope(&old, "1234"));
        let resealed = reseal_message(&json, &both).unwrap().unwrap();
        assert_eq!(opened(&new, &resealed), "1234");
        assert!(resealed.starts_with(r#"{"n": 1.10, "pin": { "$sealed" : ""#));
        assert!(resealed.ends_with(r#"" }, oops"#));
        assert_eq!(reseal_message(&resealed, &both), Ok(None));
    }

    #[test]
    fn a_secret_inside_a_secret_is_resealed_too() {
        let [old, both, new] = rings();
        let json = envelope(&old, &envelope(&old, "1234"));
        let resealed = reseal_message(&json, &both).unwrap().unwrap();
        assert_eq!(opened(&new, &opened(&new, &resealed)), "1234");
    }

    #[test]
    fn text_that_only_looks_sealed_is_left_alone() {
        let [old, both, _] = rings();
        let quoted = serde_json::json!({ "note": envelope(&old, "1234") }).to_string();
        assert_eq!(reseal_message(&quoted, &both), Ok(None));
        assert_eq!(reseal_message(r#"{"$sealed": "with wax"}"#, &both), Ok(None));
    }
}
