//! Callers from the JWTs of an identity provider.

mod claims;
mod key_set;

use std::time::{Duration, UNIX_EPOCH};

use axum::http::StatusCode;
use jsonwebtoken::crypto::{CryptoProvider, rust_crypto};
use jsonwebtoken::errors::ErrorKind;
use jsonwebtoken::{Algorithm, AlgorithmFamily, Validation};
use ladework_bus::{Dispatcher, Json};

use self::claims::Claims;
use self::key_set::KeySet;
use crate::Refusal;
use crate::callers::Proven;

/// A longer token is refused unread.
const LONGEST: usize = 16 << 10;
/// How far the provider's clock may be from ours.
const SKEW: Duration = Duration::from_mins(1);

/// Accepts the JWTs that one OIDC provider issues for this service.
///
/// A token needs a signature by one of the provider's keys, `iss`, `aud`, `sub` and `exp`. Its `sub`
/// names the caller. Of its other claims the caller gets `tenant`, `operator`, those that the bus's
/// policies name, and those asked for with [`claim`](Self::claim).
///
/// ```no_run
/// # async fn serve(api: ladework_http::Api) -> Result<(), ladework_http::JwtError> {
/// use ladework_http::Jwts;
///
/// let jwts = Jwts::load("https://id.example/jwks.json", "https://id.example", "shop").await?;
/// let api = api.jwts(jwts.claim("tenant", "org_id").unrestricted("roles", "staff"));
/// # Ok(())
/// # }
/// ```
#[must_use]
pub struct Jwts {
    keys: KeySet,
    validation: Validation,
    claims: Claims,
}

/// The keys cannot be read, or a setting is wrong.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct JwtError(String);

impl Jwts {
    /// Reads the provider's public keys from `jwks`: a file, or a URL that is `https` or on loopback.
    ///
    /// They are read again every five minutes, and sooner when a token names a key that is not among
    /// them. While that fails, the last keys stay.
    pub async fn load(jwks: &str, issuer: &str, audience: &str) -> Result<Self, JwtError> {
        // With two backends in one build, the library would not choose by itself.
        if CryptoProvider::try_get_default().is_none() {
            let _ = rust_crypto::DEFAULT_PROVIDER.install_default();
        }
        let mut validation = Validation::new(Algorithm::RS256);
        validation.algorithms.extend([Algorithm::ES256, Algorithm::EdDSA]);
        validation.set_issuer(&[issuer]);
        validation.set_audience(&[audience]);
        validation.set_required_spec_claims(&["iss", "aud", "sub", "exp"]);
        (validation.validate_nbf, validation.leeway) = (true, SKEW.as_secs());
        let claims = Claims::new(issuer).map_err(|why| JwtError(format!("the issuer: {why}")))?;
        Ok(Self { keys: KeySet::load(jwks).await.map_err(JwtError)?, validation, claims })
    }

    /// Accepts only these algorithms. The default is `RS256`, `ES256` and `EdDSA`.
    pub fn algorithms(
        mut self,
        names: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Self, JwtError> {
        let read = |name: &str| {
            let known = name.parse::<Algorithm>().ok();
            known.filter(|it| it.family() != AlgorithmFamily::Hmac).ok_or_else(|| {
                JwtError(format!("{name} is not an algorithm with a public key, such as RS256"))
            })
        };
        let names = names.into_iter();
        self.validation.algorithms = names.map(|it| read(it.as_ref())).collect::<Result<_, _>>()?;
        Ok(self)
    }

    /// Gives the caller the claim `name`, from the token's claim `from`.
    pub fn claim(mut self, name: &str, from: &str) -> Self {
        self.claims.take(name, from);
        self
    }

    /// Lets in, with no restriction, the tokens whose `claim` is `value` or a list that holds it.
    ///
    /// In a context with policies or tenants, any other token must be an operator's, or have a tenant
    /// and a claim that a policy names, as far as the context has those. A user whom the provider has not assigned yet is thus refused.
    pub fn unrestricted(mut self, claim: &str, value: &str) -> Self {
        self.claims.unrestricted.push((claim.to_owned(), value.to_owned()));
        self
    }

    pub(crate) fn for_bus(mut self, dispatcher: &Dispatcher) -> Self {
        self.claims.confine_for(dispatcher);
        self
    }

    /// No refusal quotes the token or a part of it.
    pub(crate) async fn prove(&self, token: &str) -> Result<Proven, Refusal> {
        let header = Some(token).filter(|token| token.len() <= LONGEST);
        let header = header.and_then(|token| jsonwebtoken::decode_header(token).ok());
        let header = header.ok_or_else(|| invalid("is malformed, or longer than 16 KiB"))?;
        if !self.validation.algorithms.contains(&header.alg) {
            return Err(invalid("is signed with an algorithm that is not accepted here"));
        }
        let validation = Validation { algorithms: vec![header.alg], ..self.validation.clone() };
        let mut refusal = invalid("is not signed with one of the provider's keys");
        for key in self.keys.fitting(&header).await {
            match jsonwebtoken::decode::<Json>(token, &key, &validation) {
                Ok(read) => {
                    let expiry = read.claims["exp"].as_f64().map(Duration::try_from_secs_f64);
                    let until = expiry.and_then(|it| UNIX_EPOCH.checked_add(it.ok()?));
                    return Ok(Proven { caller: self.claims.caller(&read.claims)?, until });
                }
                Err(error) => refusal = explain(error.kind()).map_or(refusal, invalid),
            }
        }
        Err(refusal)
    }
}

impl std::fmt::Debug for Jwts {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Jwts").field("issuer", &self.validation.iss).finish_non_exhaustive()
    }
}

/// What is wrong with a token whose signature is good.
fn explain(error: &ErrorKind) -> Option<String> {
    Some(match error {
        ErrorKind::ExpiredSignature => "has expired".to_owned(),
        ErrorKind::ImmatureSignature => "is not valid yet".to_owned(),
        ErrorKind::InvalidIssuer => "is from another issuer".to_owned(),
        ErrorKind::InvalidAudience => "is for another audience".to_owned(),
        ErrorKind::MissingRequiredClaim(name) | ErrorKind::InvalidClaimFormat(name) => {
            format!("lacks a well-formed claim {name}")
        }
        _ => return None,
    })
}

fn invalid(why: impl std::fmt::Display) -> Refusal {
    Refusal::new(StatusCode::UNAUTHORIZED, "unauthorized", format!("the JWT {why}"))
}
