//! The browsers that are signed in to the console.
//!
//! A cookie is a random number that only this process knows, so signing out ends it for whoever
//! may have a copy.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use axum::http::HeaderMap;
use axum::http::header::{COOKIE, HOST};
use blake3::Hash;
use ladework_bus::{Caller, Fault};

use crate::callers::Proven;

const LIFE: Duration = Duration::from_hours(12);
/// Past this a caller's oldest sign-in ends, so that no caller can push out another's.
const MOST_OF_A_CALLER: usize = 32;

/// Oldest first.
#[derive(Default)]
pub(crate) struct SignIns(Mutex<Vec<SignIn>>);

struct SignIn {
    /// Hashes compare in constant time.
    cookie: Hash,
    caller: Caller,
    until: SystemTime,
}

impl SignIns {
    /// Returns the value of its cookie.
    pub(crate) fn begin(&self, Proven { caller, until }: Proven) -> Result<Hash, Fault> {
        let mut random = [0; blake3::OUT_LEN];
        getrandom::fill(&mut random).map_err(Fault::new)?;
        let (cookie, latest) = (Hash::from_bytes(random), SystemTime::now() + LIFE);
        let mut all = self.current();
        let own: Vec<_> = (0..all.len()).filter(|&it| all[it].caller == caller).collect();
        if own.len() >= MOST_OF_A_CALLER {
            all.remove(own[0]);
        }
        all.push(SignIn { cookie, caller, until: until.map_or(latest, |it| it.min(latest)) });
        Ok(cookie)
    }

    pub(crate) fn caller(&self, headers: &HeaderMap) -> Option<Caller> {
        let known =
            |shown| Some(self.current().iter().find(|it| it.cookie == shown)?.caller.clone());
        cookies(headers).find_map(known)
    }

    pub(crate) fn end(&self, headers: &HeaderMap) {
        cookies(headers).for_each(|shown| self.current().retain(|it| it.cookie != shown));
    }

    fn current(&self) -> MutexGuard<'_, Vec<SignIn>> {
        let (mut all, now) =
            (self.0.lock().unwrap_or_else(PoisonError::into_inner), SystemTime::now());
        all.retain(|it| it.until > now);
        all
    }
}

/// Browsers share cookies between the ports of a host, so the name holds the port.
pub(crate) fn cookie_name(headers: &HeaderMap) -> String {
    let host = headers.get(HOST).and_then(|host| host.to_str().ok());
    let port = host.and_then(|host| host.rsplit_once(':')?.1.parse::<u16>().ok());
    port.map_or_else(|| "ladework_console".to_owned(), |port| format!("ladework_console_{port}"))
}

/// There are several if one console is mounted below another.
fn cookies(headers: &HeaderMap) -> impl Iterator<Item = Hash> {
    let (name, lines) = (cookie_name(headers), headers.get_all(COOKIE).into_iter());
    let cookies = lines.flat_map(|line| line.as_bytes().split(|byte| *byte == b';'));
    cookies.filter_map(move |cookie| {
        let value = cookie.trim_ascii().strip_prefix(name.as_bytes())?.strip_prefix(b"=")?;
        Hash::from_hex(value).ok()
    })
}
