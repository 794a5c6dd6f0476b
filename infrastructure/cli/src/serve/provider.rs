//! The flags that name an identity provider.

use clap::Args;
use ladework_http::Jwts;

use crate::exit::{Exit, Result};

#[derive(Args)]
#[command(next_help_heading = "JWTs")]
pub(super) struct Provider {
    /// Accept the JWTs that are signed with these keys
    #[arg(long, value_name = "FILE|URL", requires_all = ["issuer", "audience"])]
    jwks: Option<String>,
    /// The iss that they must have
    #[arg(long, value_name = "URL", requires = "jwks")]
    issuer: Option<String>,
    /// The aud that they must have
    #[arg(long, value_name = "NAME", requires = "jwks")]
    audience: Option<String>,
    /// The only algorithms to accept [default: RS256,ES256,EdDSA]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "jwks")]
    algorithms: Vec<String>,
    /// Give callers this claim, from the token's claim FROM, as in tenant=org
    #[arg(long, value_name = "NAME[=FROM]", requires = "jwks")]
    claim: Vec<String>,
    /// Let in the tokens with this claim though they name no tenant or owner, as in roles=staff
    #[arg(long, value_name = "CLAIM=VALUE", value_parser = pair, requires = "jwks")]
    unrestricted: Vec<(String, String)>,
}

impl Provider {
    pub(super) async fn load(&self) -> Result<Option<Jwts>> {
        let (Some(keys), Some(issuer), Some(audience)) = (&self.jwks, &self.issuer, &self.audience)
        else {
            return Ok(None);
        };
        let jwts = Jwts::load(keys, issuer, audience).await;
        let mut jwts = jwts.map_err(|why| Exit::CouldNotRun.because(why))?;
        if !self.algorithms.is_empty() {
            jwts = jwts.algorithms(&self.algorithms).map_err(|why| Exit::Usage.because(why))?;
        }
        for claim in &self.claim {
            let (name, from) = claim.split_once('=').unwrap_or((claim, claim));
            jwts = jwts.claim(name, from);
        }
        Ok(Some(
            self.unrestricted.iter().fold(jwts, |it, (claim, value)| it.unrestricted(claim, value)),
        ))
    }
}

fn pair(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (claim, value) = text.split_once('=').ok_or("it needs an = after the claim's name")?;
    Ok((claim.to_owned(), value.to_owned()))
}
