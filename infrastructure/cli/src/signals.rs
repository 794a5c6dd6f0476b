//! SIGTERM and Ctrl-C.

use std::io;

use tokio_util::sync::CancellationToken;

use crate::exit::{Exit, Result};

/// From now on these signals cancel the token instead of ending the process.
pub(crate) fn stop_on_signal() -> Result<CancellationToken> {
    let signal = listen().map_err(|error| {
        Exit::CouldNotRun.because(format_args!("cannot listen for signals: {error}"))
    })?;
    let stop = CancellationToken::new();
    let trigger = stop.clone();
    tokio::spawn(async move {
        signal.await;
        tracing::info!("stopping");
        trigger.cancel();
    });
    Ok(stop)
}

#[cfg(unix)]
fn listen() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut terminate, mut interrupt) =
        (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(windows)]
fn listen() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
    })
}
