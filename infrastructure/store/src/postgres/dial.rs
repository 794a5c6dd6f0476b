//! Tries the servers in turn until one lets us in.

use std::net::IpAddr;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use tokio::time::timeout;
use tokio_postgres::config::SslMode;
use tokio_postgres::error::SqlState;
use tokio_postgres::tls::MakeTlsConnect;
use tokio_postgres::{Client, Config, Socket};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::errors::describe;
use super::passfile;
use super::target::{Server, Target, default_host};
use crate::Error;
use crate::driver::quoted;

type Stream = <MakeRustlsConnect as MakeTlsConnect<Socket>>::Stream;
type Connected = (Client, tokio_postgres::Connection<Socket, Stream>);

pub(super) struct Dialer {
    pub(super) target: Target,
    /// The server that answered last. It is tried first, so a silent one is waited for only once.
    answered: AtomicUsize,
}

/// Why no server let us in.
#[derive(Default)]
pub(super) struct Unreached {
    causes: Vec<String>,
    pub(super) database_is_missing: bool,
}

impl From<Unreached> for Error {
    fn from(unreached: Unreached) -> Self {
        Self::Unavailable(format!("cannot connect to PostgreSQL: {}", unreached.causes.join("; ")))
    }
}

impl Unreached {
    fn note(&mut self, server: &Server, cause: impl std::fmt::Display) {
        let cause = format!("{}:{}: {cause}", server.host, server.port);
        if !self.causes.contains(&cause) {
            self.causes.push(cause);
        }
    }
}

impl Dialer {
    pub(super) fn new(target: Target) -> Self {
        Self { target, answered: AtomicUsize::new(0) }
    }

    pub(super) async fn dial(&self) -> Result<Connected, Unreached> {
        self.dial_database(&self.target.dbname).await
    }

    pub(super) async fn create_database(&self) -> Option<()> {
        let (client, connection) = self.dial_database("postgres").await.ok()?;
        tokio::spawn(connection);
        let create = format!("CREATE DATABASE {} ENCODING 'UTF8'", quoted(&self.target.dbname));
        // A server whose template has another encoding has a locale for that encoding too.
        let plain = format!("{create} TEMPLATE template0 LC_COLLATE 'C' LC_CTYPE 'C'");
        match client.batch_execute(&create).await {
            Err(error) if error.code() == Some(&SqlState::INVALID_PARAMETER_VALUE) => {
                client.batch_execute(&plain).await.ok()
            }
            created => created.ok(),
        }
    }

    async fn dial_database(&self, dbname: &str) -> Result<Connected, Unreached> {
        let mut order: Vec<_> = self.target.servers.iter().enumerate().collect();
        if self.target.shuffled {
            fastrand::shuffle(&mut order);
        } else {
            order.rotate_left(self.answered.load(Relaxed));
        }
        let mut unreached = Unreached::default();
        for (index, server) in order {
            let addresses = self.addresses(server).await;
            for address in addresses.map_err(|why| unreached.note(server, why)).unwrap_or_default()
            {
                let (patience, config) =
                    (self.target.connect_timeout, self.config(server, address, dbname));
                let attempt = self.log_in(server, config, &mut unreached);
                match timeout(patience, Box::pin(attempt)).await {
                    Ok(Some(connected)) => {
                        self.answered.store(index, Relaxed);
                        return Ok(connected);
                    }
                    Ok(None) => {}
                    Err(_) => unreached.note(server, format_args!("no answer within {patience:?}")),
                }
            }
        }
        Err(unreached)
    }

    /// A Unix socket has one, which is `None`.
    async fn addresses(&self, server: &Server) -> std::io::Result<Vec<Option<IpAddr>>> {
        if server.address.is_some() || server.host.starts_with('/') {
            return Ok(vec![server.address]);
        }
        let found = tokio::net::lookup_host((server.host.as_str(), server.port));
        let found = timeout(self.target.connect_timeout, found).await??;
        let mut addresses: Vec<_> = found.map(|it| Some(it.ip())).collect();
        if self.target.shuffled {
            fastrand::shuffle(&mut addresses);
        }
        Ok(addresses)
    }

    fn config(&self, server: &Server, address: Option<IpAddr>, dbname: &str) -> Config {
        let mut config = self.target.config.clone();
        config.host(&server.host).port(server.port).dbname(dbname);
        if let Some(address) = address {
            config.hostaddr(address);
        }
        if let (None, Some(path)) = (config.get_password(), &self.target.passfile) {
            let host = if server.host == default_host() { "localhost" } else { &server.host };
            let (port, user) = (server.port.to_string(), config.get_user().unwrap_or_default());
            if let Some(password) = passfile::look_up(path, [host, &port, dbname, user]) {
                config.password(password);
            }
        }
        config
    }

    /// With TLS or without, in the order that `sslmode` gives.
    async fn log_in(
        &self,
        server: &Server,
        mut config: Config,
        unreached: &mut Unreached,
    ) -> Option<Connected> {
        let tls = &self.target.tls;
        let connector = tls.connector().map_err(|why| unreached.note(server, why)).ok()?;
        let is_socket = config.get_hostaddrs().is_empty();
        for mode in if is_socket { &[SslMode::Disable] } else { tls.attempts() } {
            let error = match config.ssl_mode(*mode).connect(connector.clone()).await {
                Ok(connected) => return Some(connected),
                Err(error) => error,
            };
            unreached.note(server, describe(&error));
            unreached.database_is_missing |= error.code() == Some(&SqlState::INVALID_CATALOG_NAME);
            // The other way helps only if pg_hba.conf or the handshake stood against this one.
            let is_turned_away =
                error.code() == Some(&SqlState::INVALID_AUTHORIZATION_SPECIFICATION);
            if !is_turned_away && !error.to_string().contains("TLS handshake") {
                break;
            }
        }
        None
    }
}
