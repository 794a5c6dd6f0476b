//! Tells a server from a pooler in front of one.
//!
//! A server gives each connection a cancel key with the id of the process that serves it. A pooler
//! has to make that id up, since the process changes. The driver shows the key only by sending a
//! cancel request, so one is sent into memory.

use std::convert::Infallible;
use std::future::{Ready, ready};
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio_postgres::Client;
use tokio_postgres::tls::{ChannelBinding, TlsConnect, TlsStream};

/// Whether the connection keeps one server process, and so its prepared statements.
pub(super) async fn is_direct(client: &Client) -> Result<bool, tokio_postgres::Error> {
    let mut request = Vec::new();
    let recorded =
        client.cancel_token().cancel_query_raw(Recorder(&mut request), Unencrypted).await;
    // A request ends with the process id and the secret, four bytes each.
    let told = request.last_chunk::<8>().and_then(|key| key.first_chunk().copied());
    let serving: i32 = client.query_typed_one("SELECT pg_backend_pid()", &[]).await?.try_get(0)?;
    Ok(recorded.is_ok() && told == Some(serving.to_be_bytes()))
}

/// Keeps what is written to it, and agrees when it is asked for TLS.
struct Recorder<'a>(&'a mut Vec<u8>);

impl AsyncRead for Recorder<'_> {
    fn poll_read(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        reply: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        reply.put_slice(&b"S"[..reply.remaining().min(1)]);
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Recorder<'_> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        _: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.0.extend(bytes);
        Poll::Ready(Ok(bytes.len()))
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}

impl TlsStream for Recorder<'_> {
    fn channel_binding(&self) -> ChannelBinding {
        ChannelBinding::none()
    }
}

struct Unencrypted;

impl<'a> TlsConnect<Recorder<'a>> for Unencrypted {
    type Stream = Recorder<'a>;
    type Error = Infallible;
    type Future = Ready<Result<Recorder<'a>, Infallible>>;

    fn connect(self, stream: Recorder<'a>) -> Self::Future {
        ready(Ok(stream))
    }
}
