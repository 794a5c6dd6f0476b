//! The addresses that a browser knows: of a page, and of this server.

use std::fmt;
use std::str::FromStr;

use axum::extract::Request;
use axum::http::Uri;

/// Where a page comes from, as browsers write it: `https://app.example.com`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Origin(String);

/// Where browsers reach a server through its proxy: `https://example.com/shop`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PublicUrl {
    origin: Origin,
    /// With no slash at its end.
    path: String,
}

/// Why text is no [`Origin`] or [`PublicUrl`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct UrlError(&'static str);

impl FromStr for PublicUrl {
    type Err = UrlError;

    fn from_str(text: &str) -> Result<Self, UrlError> {
        let malformed = || UrlError("it must begin with https:// or http:// and a host's name");
        let url: Uri = text.parse().map_err(|_| malformed())?;
        let (scheme, usual_port) = match url.scheme_str() {
            Some("https") => ("https", ":443"),
            Some("http") => ("http", ":80"),
            _ => return Err(malformed()),
        };
        let host = url.authority().ok_or_else(malformed)?.as_str().to_ascii_lowercase();
        if text.contains(['*', '@', '?', '#']) {
            return Err(UrlError("it can have no wildcard, user, query or fragment"));
        }
        // It goes into links, redirects and a cookie as it is.
        let path = url.path().trim_end_matches('/');
        let is_plain = |part: &str| {
            !part.trim_matches('.').is_empty()
                && part.bytes().all(|it| it.is_ascii_alphanumeric() || b"-_.~".contains(&it))
        };
        if !path.split('/').skip(1).all(is_plain) {
            return Err(UrlError(
                "each part of its path takes only letters, digits, -, _, . and ~",
            ));
        }
        let host = host.strip_suffix(usual_port).unwrap_or(&host);
        Ok(Self { origin: Origin(format!("{scheme}://{host}")), path: path.to_owned() })
    }
}

impl FromStr for Origin {
    type Err = UrlError;

    fn from_str(text: &str) -> Result<Self, UrlError> {
        let PublicUrl { origin, path } = text.parse()?;
        if path.is_empty() { Ok(origin) } else { Err(UrlError("an origin has no path")) }
    }
}

impl Origin {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl PublicUrl {
    pub(crate) fn host(&self) -> &str {
        self.origin.0.split_once("://").map_or("", |(_, host)| host)
    }

    pub(crate) fn path(&self) -> &str {
        &self.path
    }

    /// Takes the path off a request, for a proxy that has left it on.
    pub(crate) fn strip(&self, request: &mut Request) {
        let Some(rest) = request.uri().path().strip_prefix(&self.path) else { return };
        let rest = if rest.is_empty() { "/" } else { rest };
        let query = request.uri().query().map(|query| format!("?{query}")).unwrap_or_default();
        if let (true, Ok(uri)) = (rest.starts_with('/'), format!("{rest}{query}").parse()) {
            *request.uri_mut() = uri;
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl fmt::Display for PublicUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.origin, self.path)
    }
}
