//! Wakes a waiting worker: by `LISTEN` where that works, and by polling where it does not.

use std::future::poll_fn;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use tokio::sync::Notify;
use tokio::time::{sleep, timeout};
use tokio_postgres::AsyncMessage;
use tokio_util::task::AbortOnDropHandle;

use super::pool::Connections;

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
    connections: Connections,
    woken: Notify,
    /// Whether the probe has arrived on the current connection.
    hearing: AtomicBool,
}

impl Listener {
    pub(super) fn new(connections: Connections) -> Self {
        let shared = Shared { connections, woken: Notify::new(), hearing: AtomicBool::new(false) };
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
        let (client, mut connection) = self.connections.dialer().dial().await.ok()?;
        let word = uuid::Uuid::now_v7().to_string();
        let hear = async {
            while let Some(Ok(message)) = poll_fn(|cx| connection.poll_message(cx)).await {
                if let AsyncMessage::Notification(notification) = message {
                    self.hearing.fetch_or(notification.payload() == word, Relaxed);
                    self.woken.notify_one();
                }
            }
        };
        // A pooler in transaction mode accepts LISTEN, and passes on only what arrives while that
        // statement runs. So only a word that is sent afterwards proves anything.
        let channel = self.connections.names().apply("ladework_queue");
        let probe = async {
            client.batch_execute(&format!("LISTEN {channel}")).await.ok()?;
            let notify = format!("NOTIFY {channel}, '{word}'");
            self.connections.get().await.ok()?.batch_execute(&notify).await.ok()?;
            sleep(PROBE_PATIENCE).await;
            if self.hearing.load(Relaxed) {
                std::future::pending::<()>().await;
            }
            tracing::info!("notifications do not arrive, as behind a pooler; polling instead");
            client.batch_execute(&format!("UNLISTEN {channel}")).await.ok()?;
            Some(PROBE_AGAIN_AFTER)
        };
        tokio::select! {
            () = hear => None,
            pause = probe => pause,
        }
    }
}
