//! Wakes a waiting worker: by `LISTEN` where that works, and by polling where it does not.

use std::future::poll_fn;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use deadpool_postgres::Pool;
use tokio::sync::Notify;
use tokio::time::{sleep, timeout};
use tokio_postgres::AsyncMessage;
use tokio_util::task::AbortOnDropHandle;

use super::connect::Target;

const POLL_EVERY: Duration = Duration::from_millis(100);
const RECONNECT_AFTER: Duration = Duration::from_secs(1);
const PROBE_PATIENCE: Duration = Duration::from_secs(2);
/// A pooler does not become a server, but a probe can time out on a busy one.
const PROBE_AGAIN_AFTER: Duration = Duration::from_mins(5);

pub(super) struct Listener {
    shared: Arc<Shared>,
    /// Started by the first wait, so that a program without a worker never listens.
    task: OnceLock<AbortOnDropHandle<()>>,
}

struct Shared {
    target: Target,
    pool: Pool,
    woken: Notify,
    /// Whether a notification has arrived on the current connection.
    hearing: AtomicBool,
}

impl Listener {
    pub(super) fn new(target: Target, pool: Pool) -> Self {
        let shared = Shared { target, pool, woken: Notify::new(), hearing: AtomicBool::new(false) };
        Self { shared: Arc::new(shared), task: OnceLock::new() }
    }

    /// For this process's own commits, which need not wait for the server's word.
    pub(super) fn wake(&self) {
        self.shared.woken.notify_one();
    }

    pub(super) async fn changed(&self) {
        self.task.get_or_init(|| AbortOnDropHandle::new(tokio::spawn(listen(self.shared.clone()))));
        if self.shared.hearing.load(Relaxed) {
            self.shared.woken.notified().await;
        } else {
            let _ = timeout(POLL_EVERY, self.shared.woken.notified()).await;
        }
    }
}

async fn listen(shared: Arc<Shared>) {
    loop {
        let pause = shared.listen_once().await.unwrap_or(RECONNECT_AFTER);
        shared.hearing.store(false, Relaxed);
        shared.woken.notify_one();
        sleep(pause).await;
    }
}

impl Shared {
    /// `None` when the connection has ended.
    async fn listen_once(&self) -> Option<Duration> {
        let connecting = self.target.config.connect(self.target.tls.clone());
        let (client, mut connection) = connecting.await.ok()?;
        let hear = async {
            while let Some(Ok(message)) = poll_fn(|cx| connection.poll_message(cx)).await {
                if matches!(message, AsyncMessage::Notification(_)) {
                    self.hearing.store(true, Relaxed);
                    self.woken.notify_one();
                }
            }
        };
        // A pooler in transaction mode accepts LISTEN, and then never passes anything on.
        let probe = async {
            client.batch_execute("LISTEN ladework_queue").await.ok()?;
            self.pool.get().await.ok()?.batch_execute("NOTIFY ladework_queue").await.ok()?;
            sleep(PROBE_PATIENCE).await;
            if self.hearing.load(Relaxed) {
                std::future::pending::<()>().await;
            }
            tracing::info!("notifications do not arrive, as behind a pooler; polling instead");
            client.batch_execute("UNLISTEN ladework_queue").await.ok()?;
            Some(PROBE_AGAIN_AFTER)
        };
        tokio::select! {
            () = hear => None,
            pause = probe => pause,
        }
    }
}
