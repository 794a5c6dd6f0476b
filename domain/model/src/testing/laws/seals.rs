//! A sealer for law checks. It encrypts nothing, and remembers what it was given.

use std::sync::{Mutex, PoisonError};

use crate::{Json, Output, REDACTED, SEALED_KEY, SealError, Sealer, Writing};

/// Shorter text could turn up in output by chance.
const TELLING_LENGTH: usize = 6;

#[derive(Default)]
pub(super) struct Seals(Mutex<Vec<String>>);

impl Sealer for Seals {
    fn seal(&self, plain: &str) -> Result<String, SealError> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(plain.to_owned());
        Ok(Json::from(plain.as_bytes()).to_string())
    }

    fn open(&self, sealed: &str) -> Result<String, SealError> {
        let bytes = serde_json::from_str(sealed).ok();
        bytes.and_then(|it| String::from_utf8(it).ok()).ok_or_else(|| SealError::new("not sealed"))
    }
}

impl Seals {
    /// A stored form with each secret in the plain.
    pub(super) fn opened(stored: Json) -> Json {
        if let Some(plain) =
            stored[SEALED_KEY].as_str().and_then(|it| Self::default().open(it).ok())
        {
            return Self::opened(serde_json::from_str(&plain).unwrap_or_default());
        }
        match stored {
            Json::Array(items) => items.into_iter().map(Self::opened).collect(),
            Json::Object(entries) => {
                entries.into_iter().map(|(at, it)| (at, Self::opened(it))).collect()
            }
            other => other,
        }
    }

    /// Whether `shown` has a part of `value` that only its secrets hold.
    pub(super) fn leaks<T: Output>(value: &T, shown: &str) -> bool {
        let seals = Self::default();
        let stored = Writing::stored().sealer(&seals).json(value).unwrap_or_default();
        let public = format!("{stored} {REDACTED} {}", std::any::type_name::<T>()).to_lowercase();
        let mut words = Vec::new();
        for plain in seals.0.into_inner().unwrap_or_else(PoisonError::into_inner) {
            gather(&serde_json::from_str(&plain).unwrap_or_default(), &mut words);
        }
        words.iter().any(|word| shown.contains(word) && !public.contains(&word.to_lowercase()))
    }
}

/// Collects the runs of letters and digits, which every way of printing leaves as they are.
fn gather(secret: &Json, words: &mut Vec<String>) {
    let text = match secret {
        Json::Array(items) => return items.iter().for_each(|item| gather(item, words)),
        Json::Object(entries) => return entries.values().for_each(|item| gather(item, words)),
        Json::String(text) => text.clone(),
        other => other.to_string(),
    };
    let runs = text.split(|c: char| !c.is_ascii_alphanumeric());
    words.extend(runs.filter(|run| run.len() >= TELLING_LENGTH).map(str::to_owned));
}
