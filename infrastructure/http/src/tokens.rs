//! Bearer tokens, and who they stand for.

use std::fmt;
use std::str::FromStr;

use axum::http::HeaderMap;
use axum::http::header::{AUTHORIZATION, COOKIE, HOST};
use blake3::Hash;
use ladework_bus::Caller;

const SHORTEST_SECRET: usize = 16;

/// The callers that a server knows. Only digests of their secrets are kept.
///
/// As text, each token is `name:read-only:secret` or `name:read-write:secret`. Commas or line
/// breaks separate them, and a line that starts with `#` is a comment.
///
/// ```
/// use ladework_http::Tokens;
///
/// let tokens: Tokens = "support:read-write:0123456789abcdef".parse()?;
/// assert!(!tokens.is_empty());
/// # Ok::<_, ladework_http::TokenError>(())
/// ```
#[derive(Clone, Default)]
pub struct Tokens(Vec<Token>);

/// Digests compare in constant time.
#[derive(Clone)]
struct Token {
    caller: Caller,
    cookie: Hash,
}

/// A token cannot be used. The message never quotes its secret.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("token {position} {why}")]
pub struct TokenError {
    position: usize,
    why: &'static str,
}

impl Tokens {
    /// Adds a token. A caller can have several, so that a secret can be replaced without a gap.
    pub fn with(mut self, caller: Caller, secret: &str) -> Result<Self, TokenError> {
        if secret.len() < SHORTEST_SECRET || !secret.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(self.refuse(
                "needs a secret of at least 16 ASCII characters without spaces; \
                 `openssl rand -hex 24` makes one",
            ));
        }
        if self.cookie_for(secret).is_some() {
            return Err(self.refuse("has the same secret as an earlier one"));
        }
        self.0.push(Token { caller, cookie: digest(secret) });
        Ok(self)
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The caller whose token or cookie the request carries.
    pub(crate) fn caller(&self, headers: &HeaderMap) -> Option<&Caller> {
        let known = |shown| self.0.iter().find(|token| token.cookie == shown);
        let token = match bearer(headers) {
            Some(secret) => known(digest(secret)),
            None => cookies(headers).find_map(known),
        };
        token.map(|token| &token.caller)
    }

    /// What a browser that has shown this secret may show from then on.
    pub(crate) fn cookie_for(&self, secret: &str) -> Option<Hash> {
        Some(digest(secret)).filter(|shown| self.0.iter().any(|token| token.cookie == *shown))
    }

    fn refuse(&self, why: &'static str) -> TokenError {
        TokenError { position: self.0.len() + 1, why }
    }
}

impl FromStr for Tokens {
    type Err = TokenError;

    fn from_str(text: &str) -> Result<Self, TokenError> {
        let lines = text.trim_start_matches('\u{feff}').split(['\n', '\r']);
        let lines = lines.filter(|line| !line.trim_start().starts_with('#'));
        let entries = lines.flat_map(|line| line.split(',')).map(str::trim);
        entries.filter(|entry| !entry.is_empty()).try_fold(Self::default(), |tokens, entry| {
            match entry.splitn(3, ':').map(str::trim).collect::<Vec<_>>()[..] {
                ["", ..] => Err(tokens.refuse("needs a name before its first colon")),
                [name, "read-only", secret] => tokens.with(Caller::read_only(name), secret),
                [name, "read-write", secret] => tokens.with(Caller::read_write(name), secret),
                _ => Err(tokens.refuse("must be name:read-only:secret or name:read-write:secret")),
            }
        })
    }
}

impl fmt::Debug for Tokens {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.iter().map(|token| &token.caller)).finish()
    }
}

fn digest(secret: &str) -> Hash {
    blake3::hash(secret.as_bytes())
}

fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, secret) = headers.get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| secret.trim())
}

/// The cookie that a browser is given in place of its token. Browsers share cookies between the
/// ports of a host, so the name holds the port.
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
