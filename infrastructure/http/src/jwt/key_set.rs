//! A provider's public keys, kept up to date.

use std::path::PathBuf;
use std::sync::{PoisonError, RwLock};
use std::time::Duration;

use jsonwebtoken::jwk::{Jwk, KeyAlgorithm, PublicKeyUse};
use jsonwebtoken::{AlgorithmFamily, DecodingKey, Header};
use ladework_bus::{Fault, Json};
use reqwest::{Client, Url, redirect};
use tokio::sync::Mutex;
use tokio::time::Instant;

/// A key that the provider has withdrawn is accepted for this long at most.
const FRESH: Duration = Duration::from_mins(5);
/// Tokens with made-up key ids cause no more reads than one in this time.
const PAUSE: Duration = Duration::from_secs(2);
const PATIENCE: Duration = Duration::from_secs(5);
const MOST_BYTES: usize = 1 << 20;

pub(super) struct KeySet {
    source: Source,
    keys: RwLock<Vec<(Jwk, DecodingKey)>>,
    /// When the last read ended, well or not. Whoever holds it is reading.
    read_at: Mutex<Instant>,
}

enum Source {
    File(PathBuf),
    Web(Client, Url),
}

impl KeySet {
    pub(super) async fn load(location: &str) -> Result<Self, String> {
        let read = async {
            let source = Source::at(location)?;
            let keys = RwLock::new(source.read().await?);
            Ok(Self { source, keys, read_at: Mutex::new(Instant::now()) })
        };
        // A fault's text has no password of a URL.
        let failed = |why: String| Fault::new(format_args!("the key set {location}: {why}"));
        read.await.map_err(|why| failed(why).to_string())
    }

    /// The keys that may have signed a token with this header.
    pub(super) async fn fitting(&self, header: &Header) -> Vec<DecodingKey> {
        // A token of a known key does not wait for a read that another request has begun.
        let (turn, patience) = match self.known(header)[..] {
            [] => (Some(self.read_at.lock().await), PAUSE),
            _ => (self.read_at.try_lock().ok(), FRESH),
        };
        if let Some(mut read_at) = turn.filter(|at| at.elapsed() >= patience) {
            // Also before, since a request that hangs up takes its read with it.
            *read_at = Instant::now();
            match self.source.read().await {
                Ok(keys) => *self.keys.write().unwrap_or_else(PoisonError::into_inner) = keys,
                Err(why) => {
                    tracing::warn!(why, "the key set cannot be read, so the last one stays");
                }
            }
            *read_at = Instant::now();
        }
        self.known(header)
    }

    fn known(&self, header: &Header) -> Vec<DecodingKey> {
        let keys = self.keys.read().unwrap_or_else(PoisonError::into_inner);
        let fitting = keys.iter().filter(|(Jwk { common, .. }, key)| {
            key.family() == header.alg.family()
                && common.key_algorithm.is_none_or(|it| it == KeyAlgorithm::from(header.alg))
                && (header.kid.is_none() || header.kid == common.key_id)
        });
        fitting.map(|(_, key)| key.clone()).collect()
    }
}

impl Source {
    fn at(location: &str) -> Result<Self, String> {
        if !location.contains("://") {
            return Ok(Self::File(location.into()));
        }
        let url = Url::parse(location).map_err(|why| why.to_string())?;
        let host = url.host_str().unwrap_or_default();
        let is_local = crate::guard::is_loopback(host);
        if !(url.scheme() == "https" || url.scheme() == "http" && is_local) {
            return Err("it must be a file or an https URL, or anyone could swap the keys".into());
        }
        // It fails only if the program has chosen another, which will do as well.
        #[allow(
            deprecated,
            reason = "ring has no post-quantum key exchange, but builds in seconds"
        )]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let client = Client::builder().redirect(redirect::Policy::none()).timeout(PATIENCE);
        let client = if is_local { client.no_proxy() } else { client };
        Ok(Self::Web(client.build().map_err(|why| why.to_string())?, url))
    }

    /// Leaves out the keys that are not public keys for signatures.
    async fn read(&self) -> Result<Vec<(Jwk, DecodingKey)>, String> {
        let bytes = match self {
            Self::File(path) => read_file(path).map_err(|why| why.to_string())?,
            Self::Web(client, url) => fetch(client, url).await?,
        };
        if bytes.len() > MOST_BYTES {
            return Err("it is past the limit of 1 MiB".to_owned());
        }
        let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let set: Json = serde_json::from_slice(text).unwrap_or_default();
        let listed =
            set["keys"].as_array().ok_or(r#"it is not JSON of the form {"keys": [...]}"#)?;
        let usable = listed.iter().filter_map(|key| {
            let key: Jwk = serde_json::from_value(key.clone()).ok()?;
            let public = DecodingKey::from_jwk(&key).ok()?;
            let signs = matches!(key.common.public_key_use, None | Some(PublicKeyUse::Signature));
            (signs && public.family() != AlgorithmFamily::Hmac).then_some((key, public))
        });
        let usable: Vec<_> = usable.collect();
        if usable.is_empty() {
            Err("it has no public key for signatures".into())
        } else {
            Ok(usable)
        }
    }
}

fn read_file(path: &PathBuf) -> std::io::Result<Vec<u8>> {
    use std::io::Read;
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

async fn fetch(client: &Client, url: &Url) -> Result<Vec<u8>, String> {
    let cause = |error: reqwest::Error| {
        let error = error.without_url();
        let causes =
            std::iter::successors(Some(&error as &dyn std::error::Error), |it| it.source());
        causes.last().map(ToString::to_string).unwrap_or_default()
    };
    let mut response = client.get(url.clone()).send().await.map_err(cause)?;
    if !response.status().is_success() {
        return Err(format!("the answer was {}", response.status()));
    }
    let mut bytes = Vec::new();
    while bytes.len() <= MOST_BYTES
        && let Some(chunk) = response.chunk().await.map_err(cause)?
    {
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}
