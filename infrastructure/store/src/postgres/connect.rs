//! From a URL to a pool. No message repeats the URL, since it may hold a password.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use deadpool_postgres::{Hook, HookError, Manager, Pool, PoolError, Runtime};
use tokio_postgres::Config;
use tokio_postgres::config::Host;
use tokio_postgres::error::SqlState;
use tokio_postgres_rustls::MakeRustlsConnect;

use super::directness::is_direct;
use super::errors::{describe, failure};
use super::session::Connections;
use super::tls;
use crate::Error;
use crate::driver::quoted;

const POOL_SIZE: usize = 10;
const PATIENCE: Duration = Duration::from_secs(10);

pub(super) struct Target {
    pub(super) config: Config,
    pub(super) tls: MakeRustlsConnect,
    pool_size: usize,
}

impl Target {
    /// Takes out the options that the driver does not know: `sslrootcert`, `pool_size`, and the
    /// modes `verify-ca` and `verify-full`.
    pub(super) fn parse(url: &str) -> Result<Self, Error> {
        let unusable =
            |why: &str| Error::Location(format!("the PostgreSQL URL is unusable: {why}"));
        let after_password = url.find('@').unwrap_or(0);
        let query = url[after_password..].find('?').map_or(url.len(), |at| after_password + at);
        let (base, options) = url.split_at(query);
        let (mut kept, mut verify, mut roots, mut pool_size) = (Vec::new(), false, None, POOL_SIZE);
        for option in options.trim_start_matches('?').split('&').filter(|it| !it.is_empty()) {
            match option.split_once('=') {
                Some(("sslmode", "verify-ca" | "verify-full")) => {
                    verify = true;
                    kept.push("sslmode=require");
                }
                Some(("sslrootcert", path)) => {
                    verify = true;
                    roots = Some(percent_encoding::percent_decode_str(path).decode_utf8_lossy());
                }
                Some(("pool_size", size)) => {
                    let size = size.parse().ok().filter(|size| (2..=1000).contains(size));
                    pool_size = size.ok_or_else(|| unusable("pool_size must be from 2 to 1000"))?;
                }
                _ => kept.push(option),
            }
        }
        let mut config: Config = format!("{base}?{}", kept.join("&")).parse().map_err(|_| {
            unusable(
                "write postgres://user:password@host:port/database, with signs percent-encoded",
            )
        })?;
        if let (None, Ok(password)) = (config.get_password(), std::env::var("PGPASSWORD")) {
            config.password(password);
        }
        if config.get_application_name().is_none() {
            config.application_name("ladework");
        }
        if config.get_connect_timeout().is_none() {
            config.connect_timeout(PATIENCE);
        }
        // Without these, a connection into a broken network would hang for hours.
        if config.get_tcp_user_timeout().is_none() {
            config.tcp_user_timeout(3 * PATIENCE).keepalives_idle(PATIENCE);
        }
        let tls = tls::connector(verify, roots.as_deref().filter(|path| *path != "system"))?;
        Ok(Self { config, tls, pool_size })
    }

    /// Connects once, so that a wrong address shows at start-up. Creates a missing database.
    pub(super) async fn connections(&self) -> Result<Connections, Error> {
        let direct = Arc::new(AtomicBool::new(true));
        let so_far = direct.clone();
        let examine = Hook::async_fn(move |client: &mut deadpool_postgres::ClientWrapper, _| {
            let so_far = so_far.clone();
            Box::pin(async move {
                so_far.fetch_and(is_direct(client).await.map_err(HookError::Backend)?, Relaxed);
                Ok(())
            })
        });
        let pool = Pool::builder(Manager::new(self.config.clone(), self.tls.clone()))
            .max_size(self.pool_size)
            .post_create(examine)
            .runtime(Runtime::Tokio1)
            .create_timeout(Some(2 * PATIENCE))
            .wait_timeout(Some(3 * PATIENCE));
        let pool = pool.build().map_err(|why| Error::Location(why.to_string()))?;
        let mut first = pool.get().await;
        if let Err(PoolError::Backend(error)) = &first
            && error.code() == Some(&SqlState::INVALID_CATALOG_NAME)
        {
            // If this fails, another program may have created it. If none has, that is the error.
            let _ = self.create_database().await;
            first = pool.get().await;
        }
        match first {
            Ok(_) => Ok(Connections { pool, direct }),
            Err(error) => {
                Err(Error::Unavailable(format!("{}: {}", self.name(), unavailable(error))))
            }
        }
    }

    async fn create_database(&self) -> Result<(), Error> {
        let Some(name) = self.config.get_dbname() else { return Ok(()) };
        let mut config = self.config.clone();
        let connecting = config.dbname("postgres").connect(self.tls.clone());
        let (client, connection) = connecting.await.map_err(failure)?;
        tokio::spawn(connection);
        client.batch_execute(&format!("CREATE DATABASE {}", quoted(name))).await.map_err(failure)
    }

    fn name(&self) -> String {
        let port = self.config.get_ports().first().unwrap_or(&5432);
        match self.config.get_hosts().first() {
            // An `@` left in the host is the tail of a password that was not percent-encoded.
            Some(Host::Tcp(host)) if !host.contains('@') => format!("{host}:{port}"),
            _ => format!("port {port}"),
        }
    }
}

pub(super) fn unavailable(error: PoolError) -> Error {
    let why = match error {
        PoolError::Backend(error) | PoolError::PostCreateHook(HookError::Backend(error)) => {
            describe(&error)
        }
        other => other.to_string(),
    };
    Error::Unavailable(format!("cannot connect to PostgreSQL: {why}"))
}
