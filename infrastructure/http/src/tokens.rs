//! Bearer tokens, and who they stand for.

use std::fmt;
use std::str::FromStr;

use blake3::Hash;
use ladework_bus::{Caller, Policy, Problem};

const SHORTEST_SECRET: usize = 16;

/// The callers that a server knows. Only digests of their secrets are kept.
///
/// As text, each token is `name:read-only:secret` or `name:read-write:secret`. Claims can
/// follow the access word: `ann:read-write tenant=acme operator:secret`. Commas or line breaks
/// separate tokens, and a line that starts with `#` is a comment.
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
    digest: Hash,
}

/// A token cannot be used. The message never quotes its secret.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("token {position} {why}")]
pub struct TokenError {
    position: usize,
    why: String,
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
        if self.caller(secret).is_some() {
            return Err(self.refuse("has the same secret as an earlier one"));
        }
        self.0.push(Token { caller, digest: blake3::hash(secret.as_bytes()) });
        Ok(self)
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The caller that has this secret.
    pub(crate) fn caller(&self, secret: &str) -> Option<&Caller> {
        let shown = blake3::hash(secret.as_bytes());
        self.0.iter().find(|token| token.digest == shown).map(|token| &token.caller)
    }

    /// A misspelt claim restricts nobody. It may be meant for a handler, so it is only a warning.
    pub(crate) fn warn_of_unrestricted(&self, policies: &[Policy]) {
        let is_restricting = |claim: &str| policies.iter().any(|it| it.claim() == claim);
        for Token { caller, .. } in self.0.iter().filter(|_| !policies.is_empty()) {
            let claims = || caller.claims().map(|(name, _)| name);
            let stray = claims().find(|it| ![Caller::TENANT, Caller::OPERATOR].contains(it));
            if let Some(claim) = stray.filter(|_| !claims().any(is_restricting)) {
                let token = caller.name();
                tracing::warn!(
                    token,
                    claim,
                    "no policy names this claim, so the token is not restricted"
                );
            }
        }
    }

    fn with_entry(self, entry: &str) -> Result<Self, TokenError> {
        const FORM: &str = "must be name:read-only:secret or name:read-write:secret, with any \
                            claims after the access word";
        let parts: Vec<_> = entry.splitn(3, ':').map(str::trim).collect();
        let (name, mut words, secret) = match parts[..] {
            ["", ..] => return Err(self.refuse("needs a name before its first colon")),
            [name, words, secret] => (name, words.split_whitespace(), secret),
            _ => return Err(self.refuse(FORM)),
        };
        let caller = match words.next() {
            Some("read-only") => Caller::read_only(name),
            Some("read-write") => Caller::read_write(name),
            _ => return Err(self.refuse(FORM)),
        };
        let caller = words.try_fold(caller, |caller, claim| match claim.split_once('=') {
            Some((claim, value)) => caller.with_claim(claim, value),
            None if claim == Caller::OPERATOR => caller.with_claim(claim, "true"),
            // `customer C1` must not pass for two claims that restrict nothing.
            None => Err(Problem::new("invalid_input", "write it as name=value")),
        });
        let caller = caller.map_err(|why| self.refuse(format!("has a bad claim: {why}")))?;
        if caller.has_claims() && secret.contains(':') {
            return Err(self.refuse("has claims, so neither they nor its secret can hold a colon"));
        }
        self.with(caller, secret)
    }

    fn refuse(&self, why: impl Into<String>) -> TokenError {
        TokenError { position: self.0.len() + 1, why: why.into() }
    }
}

impl FromStr for Tokens {
    type Err = TokenError;

    fn from_str(text: &str) -> Result<Self, TokenError> {
        let lines = text.trim_start_matches('\u{feff}').split(['\n', '\r']);
        let lines = lines.filter(|line| !line.trim_start().starts_with('#'));
        let entries = lines.flat_map(|line| line.split(',')).map(str::trim);
        entries.filter(|entry| !entry.is_empty()).try_fold(Self::default(), Self::with_entry)
    }
}

impl fmt::Debug for Tokens {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.iter().map(|token| &token.caller)).finish()
    }
}
