//! Limits the time from a request's first byte to the end of its headers.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::{Instant, Sleep, sleep};

#[derive(Clone, Copy)]
enum Phase {
    Idle,
    Headers(Instant),
    Answering,
}

/// Tells a [`Paced`] stream where its requests begin and end.
#[derive(Clone)]
pub(super) struct Turn(Arc<Mutex<Phase>>);

impl Turn {
    fn phase(&self) -> MutexGuard<'_, Phase> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn answer<F: Future>(&self, reply: F) -> impl Future<Output = F::Output> + use<F> {
        *self.phase() = Phase::Answering;
        let turn = self.clone();
        async move {
            let reply = reply.await;
            *turn.phase() = Phase::Idle;
            reply
        }
    }
}

pub(super) struct Paced {
    stream: TcpStream,
    turn: Turn,
    limit: Duration,
    alarm: Option<Pin<Box<Sleep>>>,
}

impl Paced {
    /// The time for the first request runs from now.
    pub(super) fn new(stream: TcpStream, limit: Duration) -> (Self, Turn) {
        let turn = Turn(Arc::new(Mutex::new(Phase::Headers(Instant::now()))));
        (Self { stream, turn: turn.clone(), limit, alarm: None }, turn)
    }
}

impl AsyncRead for Paced {
    fn poll_read(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let Self { stream, turn, limit, alarm } = self.get_mut();
        let (read, mut phase) = (Pin::new(stream).poll_read(cx, bytes), turn.phase());
        *alarm = None;
        match (*phase, &read) {
            (Phase::Idle, Poll::Ready(_)) => *phase = Phase::Headers(Instant::now()),
            (Phase::Headers(since), Poll::Pending) => {
                let left = limit.saturating_sub(since.elapsed());
                if !left.is_zero() {
                    ready!(alarm.insert(Box::pin(sleep(left))).as_mut().poll(cx));
                }
                return Poll::Ready(Err(io::ErrorKind::TimedOut.into()));
            }
            _ => {}
        }
        read
    }
}

impl AsyncWrite for Paced {
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write(cx, bytes)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write_vectored(cx, slices)
    }

    fn is_write_vectored(&self) -> bool {
        self.stream.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(cx)
    }
}
