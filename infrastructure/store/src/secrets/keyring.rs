//! The keys that seal and open secrets.

use std::borrow::Cow;
use std::env::{self, VarError};
use std::fmt;
use std::io;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as KEY_BASE64;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use chacha20poly1305::aead::{Aead, KeyInit, Payload};
use chacha20poly1305::{XChaCha20Poly1305, XNonce};
use ladework_model::{SealError, Sealer};
use zeroize::Zeroizing;

use super::key_file;

const KEYS_VARIABLE: &str = "LADEWORK_KEYS";
const FILE_VARIABLE: &str = "LADEWORK_KEYS_FILE";
const KEY_BYTES: usize = 32;
const NONCE_BYTES: usize = 24;
const MAX_ID_CHARS: usize = 32;

/// The keys that seal and open secrets, with XChaCha20-Poly1305.
///
/// Its text form is `id:key`, repeated with commas or line breaks between, where a key is 32 bytes
/// in base64. The first key seals, and each opens what carries its id. The default has no keys,
/// which is enough until a secret is stored or read.
///
/// ```
/// use ladework_model::Sealer;
/// use ladework_store::Keyring;
///
/// let (old, new) = (Keyring::generate_key()?, Keyring::generate_key()?);
/// let sealed = old.parse::<Keyring>()?.seal("DE123456789")?;
///
/// assert_eq!(format!("{new},{old}").parse::<Keyring>()?.open(&sealed)?, "DE123456789");
/// assert!(new.parse::<Keyring>()?.open(&sealed).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct Keyring {
    keys: Vec<Key>,
    /// The tenant whose rows it seals for.
    tenant: Option<String>,
}

#[derive(Clone)]
struct Key {
    id: String,
    cipher: XChaCha20Poly1305,
}

/// Keys that cannot be read or made. No variant holds any part of a key.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum KeyError {
    /// An entry is not `id:key`.
    #[error("encryption key {number} {problem}; an entry is `id:key`, as `keys new` prints it")]
    #[non_exhaustive]
    Malformed {
        /// Which entry, from 1.
        number: usize,
        /// What is wrong with it.
        problem: &'static str,
    },
    /// Two sources are set, and picking one could seal with a key that others lack.
    #[error("both {KEYS_VARIABLE} and {FILE_VARIABLE} are set; keep one")]
    TwoSources,
    /// The key file cannot be read.
    #[error("cannot read the key file {}: {cause}", path.display())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The system's random number generator failed.
    #[error("cannot generate a key: {0}")]
    Random(String),
}

/// Where a secret is kept. A sealed value opens only in the place it was sealed for.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Place<'a> {
    /// A command, reply or event. These move between tables, so they are not tied to a row.
    Message,
    Column {
        table: &'a str,
        key: &'a str,
        position: Option<i64>,
        column: &'a str,
    },
}

impl Place<'_> {
    /// Each part is preceded by its length, so that no two places have the same bytes.
    fn associated_data(self, tenant: Option<&str>) -> Vec<u8> {
        let Self::Column { table, key, position, column } = self else {
            return b"message".to_vec();
        };
        let mut data = if tenant.is_some() { b"tenant" } else { b"column" }.to_vec();
        for part in tenant.into_iter().chain([table, key, column]) {
            data.extend((part.len() as u64).to_be_bytes());
            data.extend(part.as_bytes());
        }
        data.extend(position.into_iter().flat_map(i64::to_be_bytes));
        data
    }
}

impl Keyring {
    /// Reads the keys from `LADEWORK_KEYS`, or from the file that `LADEWORK_KEYS_FILE` names.
    /// With neither set, the keyring is empty.
    pub fn from_env() -> Result<Self, KeyError> {
        let file = env::var_os(FILE_VARIABLE).filter(|path| !path.is_empty());
        let keys = match env::var(KEYS_VARIABLE) {
            Ok(keys) => Zeroizing::new(keys),
            Err(VarError::NotPresent) => Zeroizing::default(),
            Err(VarError::NotUnicode(_)) => {
                return Err(KeyError::Malformed { number: 1, problem: "is not UTF-8" });
            }
        };
        match file {
            None => keys.parse(),
            Some(path) if keys.is_empty() => Self::from_file(path),
            Some(_) => Err(KeyError::TwoSources),
        }
    }

    /// Reads the keys from a file of up to 64 KiB, in UTF-8 or UTF-16. Lines that start with `#` are
    /// comments.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, KeyError> {
        let path = path.as_ref();
        let text = key_file::read(path);
        text.map_err(|cause| KeyError::File { path: path.to_owned(), cause })?.parse()
    }

    /// A new random key with a new id, as one entry of the text form.
    pub fn generate_key() -> Result<String, KeyError> {
        let random = |error: getrandom::Error| KeyError::Random(error.to_string());
        let mut key = Zeroizing::new([0; KEY_BYTES]);
        getrandom::fill(key.as_mut()).map_err(random)?;
        let id = getrandom::u32().map_err(random)?;
        Ok(format!("k{id:08x}:{}", KEY_BASE64.encode(key.as_ref())))
    }

    /// The ids of the keys, starting with the one that seals.
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.keys.iter().map(|key| key.id.as_str())
    }

    /// The same keys for the rows of a tenant. What they seal opens in no other's.
    pub(crate) fn within(&self, tenant: Option<&str>) -> Cow<'_, Self> {
        match tenant.filter(|name| !name.is_empty() && !self.keys.is_empty()) {
            Some(name) => Cow::Owned(Self { keys: self.keys.clone(), tenant: Some(name.into()) }),
            None => Cow::Borrowed(self),
        }
    }

    pub(crate) fn sealing_id(&self) -> Result<&str, SealError> {
        Ok(&self.first()?.id)
    }

    fn first(&self) -> Result<&Key, SealError> {
        self.keys.first().ok_or_else(|| {
            SealError::new(format!(
                "a secret cannot be stored without an encryption key; \
                 make one with `keys new` and set {KEYS_VARIABLE} or {FILE_VARIABLE}"
            ))
        })
    }

    /// Seals with the first key, as `id:` and then the nonce and ciphertext in base64.
    pub(crate) fn seal_for(&self, place: Place<'_>, plain: &str) -> Result<String, SealError> {
        let key = self.first()?;
        let mut nonce = [0; NONCE_BYTES];
        getrandom::fill(&mut nonce)
            .map_err(|error| SealError::new(format!("cannot draw a nonce: {error}")))?;
        let aad = place.associated_data(self.tenant.as_deref());
        let payload = Payload { msg: plain.as_bytes(), aad: &aad };
        let ciphertext = key
            .cipher
            .encrypt(&XNonce::from(nonce), payload)
            .map_err(|_| SealError::new("the secret is too long to encrypt"))?;
        Ok(format!("{}:{}", key.id, BASE64.encode([&nonce[..], &ciphertext].concat())))
    }

    pub(crate) fn open_for(&self, place: Place<'_>, sealed: &str) -> Result<String, SealError> {
        // The text is never quoted: what is not sealed may be a secret that was written by hand.
        let malformed = || SealError::new("the value is not in the sealed form `id:base64`");
        let id = key_id(sealed).ok_or_else(malformed)?;
        let bytes = BASE64.decode(&sealed[id.len() + 1..]).map_err(|_| malformed())?;
        let (nonce, ciphertext) = bytes.split_first_chunk::<NONCE_BYTES>().ok_or_else(malformed)?;
        let key = self.keys.iter().find(|key| key.id == id).ok_or_else(|| {
            SealError::new(format!(
                "the value is encrypted with key {id}, which is missing; \
                 add it to {KEYS_VARIABLE} or the file that {FILE_VARIABLE} names"
            ))
        })?;
        let aad = place.associated_data(self.tenant.as_deref());
        let payload = Payload { msg: ciphertext, aad: &aad };
        let plain = key.cipher.decrypt(&XNonce::from(*nonce), payload).map_err(|_| {
            SealError::new(format!(
                "key {id} does not open the value: the key is wrong, \
                 or the value was altered or copied from another row or column"
            ))
        })?;
        String::from_utf8(plain).map_err(|_| malformed())
    }
}

/// The id of the key that a sealed value names.
pub(super) fn key_id(sealed: &str) -> Option<&str> {
    sealed.split_once(':').map(|(id, _)| id).filter(|id| is_id(id))
}

fn is_id(text: &str) -> bool {
    (1..=MAX_ID_CHARS).contains(&text.len())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'))
}

impl FromStr for Keyring {
    type Err = KeyError;

    fn from_str(text: &str) -> Result<Self, KeyError> {
        let lines = text.trim_start_matches('\u{feff}').split(['\n', '\r']);
        let entries = lines
            .filter(|line| !line.trim_start().starts_with('#'))
            .flat_map(|line| line.split(','))
            .map(str::trim)
            .filter(|entry| !entry.is_empty());
        let mut keys: Vec<Key> = Vec::new();
        for (entry, number) in entries.zip(1..) {
            let malformed = |problem| KeyError::Malformed { number, problem };
            let (id, key) = entry.split_once(':').ok_or(malformed("has no id"))?;
            if !is_id(id) {
                return Err(malformed("needs an id of 1 to 32 letters, digits, `-` or `_`"));
            }
            if keys.iter().any(|key| key.id == id) {
                return Err(malformed("has the id of an earlier one"));
            }
            let key = KEY_BASE64.decode(key).map_err(|_| malformed("is not base64"))?;
            let cipher = XChaCha20Poly1305::new_from_slice(&Zeroizing::new(key))
                .map_err(|_| malformed("is not 32 bytes long"))?;
            keys.push(Key { id: id.to_owned(), cipher });
        }
        Ok(Self { keys, tenant: None })
    }
}

impl Sealer for Keyring {
    fn seal(&self, plain: &str) -> Result<String, SealError> {
        self.seal_for(Place::Message, plain)
    }

    fn open(&self, sealed: &str) -> Result<String, SealError> {
        self.open_for(Place::Message, sealed)
    }
}

impl fmt::Debug for Keyring {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Keyring").field("ids", &self.ids().collect::<Vec<_>>()).finish()
    }
}

#[cfg(test)]
mod tests;
