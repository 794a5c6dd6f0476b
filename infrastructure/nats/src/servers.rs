//! Where NATS is, and how to get in.

use std::path::PathBuf;

use async_nats::{Client, ConnectOptions, ServerAddr};
use percent_encoding::percent_decode_str;

use crate::RelayError;

/// Checked addresses, with the credentials taken out of them.
pub(crate) struct Servers {
    addresses: Vec<ServerAddr>,
    user: Option<String>,
    password: Option<String>,
    root_certificates: Option<PathBuf>,
}

impl Servers {
    pub(crate) fn new(urls: &str, root_certificates: Option<PathBuf>) -> Result<Self, RelayError> {
        let unusable = |why: &str| RelayError::Settings(why.to_owned());
        let (mut servers, mut user, mut password) = (Vec::new(), None, None);
        for url in urls.split(',') {
            // The URL is not quoted: where it is malformed, any part of it may be the password.
            let server = url.trim().parse::<ServerAddr>().ok();
            let server = server.filter(|it| !it.is_websocket() && !it.host().is_empty());
            let server = server.ok_or_else(|| {
                unusable("the NATS URL must look like nats://user:password@host:4222, or tls://...")
            })?;
            let decode = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
            if user.is_none() {
                (user, password) = (server.username().map(decode), server.password().map(decode));
            }
            let mut url = server.into_inner();
            // These fail only for a URL without a host.
            let _ = (url.set_password(None), url.set_username(""));
            servers.push(ServerAddr::from_url(url).map_err(|why| unusable(&why.to_string()))?);
        }
        Ok(Self { addresses: servers, user, password, root_certificates })
    }

    pub(crate) async fn connect(&self, name: &str) -> Result<Client, RelayError> {
        let mut options = match (self.user.clone(), self.password.clone()) {
            (Some(user), Some(password)) => ConnectOptions::with_user_and_password(user, password),
            (Some(token), None) => ConnectOptions::with_token(token),
            _ => ConnectOptions::new(),
        };
        if let Some(path) = &self.root_certificates {
            options = options.add_root_certificates(path.clone()).require_tls(true);
        }
        // After any trouble a new client is made, so one that is dropped must give up.
        let connecting = options.name(name).max_reconnects(1).connect(&self.addresses[..]);
        connecting.await.map_err(|why| {
            let servers = self.addresses.iter().map(|it| format!("{}:{}", it.host(), it.port()));
            let servers = servers.collect::<Vec<_>>().join(", ");
            RelayError::Nats(format!("cannot connect to NATS at {servers}: {why}"))
        })
    }
}

impl std::fmt::Debug for Servers {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.addresses.iter().map(ServerAddr::as_url_str)).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn credentials_are_decoded_and_kept_out_of_the_addresses() {
        let found =
            Servers::new("nats://relay:p%40ss@localhost:4001, localhost:4002", None).unwrap();
        assert_eq!(
            (found.user.as_deref(), found.password.as_deref()),
            (Some("relay"), Some("p@ss"))
        );
        let servers: Vec<_> = found.addresses.iter().map(ServerAddr::as_url_str).collect();
        assert_eq!(servers, ["nats://localhost:4001", "nats://localhost:4002"]);
    }

    #[test]
    fn a_malformed_url_is_refused_without_being_quoted() {
        for url in ["nats://relay:hunter2/x@localhost", "http://relay:hunter2@localhost", ""] {
            let refusal = Servers::new(url, None).err().unwrap().to_string();
            assert!(
                refusal.contains("must look like") && !refusal.contains("hunter2"),
                "{refusal}"
            );
        }
    }
}
