//! Accepts connections, and stops gracefully.
//!
//! `axum::serve` has no limit on the wait for headers or for the last requests, so this drives
//! hyper itself.

mod paced;

use std::io;
use std::net::SocketAddr;
use std::pin::pin;
use std::time::Duration;

use axum::Router;
use axum::serve::Listener;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;
use tokio::time::timeout;
use tokio_util::sync::CancellationToken;

use self::paced::Paced;
use crate::Limits;

/// An [`Api`](crate::Api) that is bound to its address.
#[derive(Debug)]
#[must_use = "a server answers nothing until it is run"]
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    router: Router,
    limits: Limits,
}

/// Why a server did not start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ListenError {
    /// The address is not loopback, and there are no tokens.
    #[error(
        "refusing to listen on {0} without tokens, since anyone who can reach it could send \
         commands; configure bearer tokens, or listen on 127.0.0.1"
    )]
    Unprotected(SocketAddr),
    /// The address is taken, or is not this machine's.
    #[error("cannot listen on {address}: {source}")]
    #[non_exhaustive]
    Bind {
        /// What was asked for.
        address: SocketAddr,
        /// What the system said.
        source: io::Error,
    },
}

impl Server {
    pub(crate) async fn bind(
        address: SocketAddr,
        router: Router,
        limits: Limits,
    ) -> Result<Self, ListenError> {
        let failed = |source| ListenError::Bind { address, source };
        let listener = TcpListener::bind(address).await.map_err(failed)?;
        let address = listener.local_addr().map_err(failed)?;
        // Giving the state turns each handler into its service now, and not on every request.
        Ok(Self { listener, address, router: router.with_state(()), limits })
    }

    /// Where it listens. If port 0 was asked for, this has the port that the system chose.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Replaces [`Limits::idle_timeout`], which depends on what stands in front of the server.
    pub fn idle_timeout(mut self, idle_timeout: Duration) -> Self {
        self.limits.idle_timeout = idle_timeout;
        self
    }

    /// Serves until `stop` completes. Then it takes no new request, and returns when those in
    /// progress are answered or [`Limits::grace`] is over.
    pub async fn run_until(self, stop: impl Future<Output = ()>) {
        let Self { mut listener, router, limits, .. } = self;
        let (mut stop, stopping) = (pin!(stop), CancellationToken::new());
        let mut connections = JoinSet::new();
        loop {
            tokio::select! {
                () = &mut stop => break,
                (stream, _) = Listener::accept(&mut listener) => {
                    connections.spawn(converse(stream, router.clone(), limits, stopping.child_token()));
                }
                Some(_) = connections.join_next() => {}
            }
        }
        drop(listener);
        stopping.cancel();
        let answered = async { while connections.join_next().await.is_some() {} };
        if timeout(limits.grace, answered).await.is_err() {
            tracing::warn!(requests = connections.len(), "stopped with requests unanswered");
        }
    }
}

async fn converse(stream: TcpStream, router: Router, limits: Limits, stopping: CancellationToken) {
    // Without this, replies are only slower.
    let _ = stream.set_nodelay(true);
    let (stream, turn) = Paced::new(stream, limits.read_timeout);
    let router = TowerToHyperService::new(router);
    let service = service_fn(move |request| turn.answer(router.call(request)));
    // hyper's one timeout runs from the last reply to the end of the next headers.
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(limits.idle_timeout.min(Duration::from_hours(24 * 365)))
        .serve_connection(TokioIo::new(stream), service);
    let mut connection = pin!(connection);
    let ended = tokio::select! {
        biased;
        ended = &mut connection => ended,
        () = stopping.cancelled() => {
            connection.as_mut().graceful_shutdown();
            connection.await
        }
    };
    if let Err(error) = ended {
        tracing::debug!(%error, "a connection broke off");
    }
}
