//! A NATS server of the test's own, which it can kill and start again.

use std::net::TcpListener;

use async_nats::jetstream::{Context, stream};
use async_nats::{ConnectOptions, HeaderMap};
use serde_json::Value;

use crate::harness::{Running, Shop, block_on, eventually};

pub(super) const PASSWORD: &str = "hunter2";

pub(super) struct Nats {
    /// For its folder, which keeps the streams between starts.
    home: Shop,
    port: u16,
    process: Option<Running>,
}

/// A message in the stream.
pub(super) struct Stored {
    pub(super) subject: String,
    pub(super) id: String,
    pub(super) body: Value,
}

impl Nats {
    /// A server that is not running yet. `settings` are more lines of its configuration.
    pub(super) fn stopped(settings: &str) -> Self {
        // Below the range of outgoing connections, so that none takes the port during an outage.
        let ports =
            std::iter::repeat_with(|| 10_000 + (uuid::Uuid::now_v7().as_u128() % 10_000) as u16);
        let port =
            ports.take(100).find(|port| TcpListener::bind(("127.0.0.1", *port)).is_ok()).unwrap();
        let home = Shop::sqlite();
        home.write(
            "nats.conf",
            format!(
                "listen: 127.0.0.1:{port}\njetstream {{ store_dir: streams }}\n\
                 authorization {{ user: shop, password: {PASSWORD}, timeout: 60 }}\n{settings}"
            ),
        );
        Self { home, port, process: None }
    }

    pub(super) fn started(settings: &str) -> Self {
        let mut nats = Self::stopped(settings);
        nats.start();
        nats
    }

    pub(super) fn start(&mut self) {
        let mut process = self.home.launch("nats-server", &["--config", "nats.conf"]).start();
        process.wait_for("Server is ready");
        self.process = Some(process);
    }

    pub(super) fn stop(&mut self) {
        self.process.take().unwrap().stop("TERM");
    }

    pub(super) fn url(&self) -> String {
        format!("nats://shop:{PASSWORD}@127.0.0.1:{}", self.port)
    }

    /// Waits until the stream has at least `count` messages, and returns all that it has.
    pub(super) fn wait_for(&self, name: &str, count: u64) -> Vec<Stored> {
        eventually("the events", || {
            block_on(async {
                let stream = self.connect().await?.get_stream(name).await.ok()?;
                let last =
                    Some(stream.cached_info().state.last_sequence).filter(|last| *last >= count)?;
                let mut stored = Vec::new();
                for sequence in 1..=last {
                    let message = stream.get_raw_message(sequence).await.ok()?;
                    stored.push(Stored {
                        subject: message.subject.to_string(),
                        id: message.headers.get("Nats-Msg-Id").unwrap().to_string(),
                        body: serde_json::from_slice(&message.payload).unwrap(),
                    });
                }
                Some(stored)
            })
        })
    }

    pub(super) fn create(&self, stream: stream::Config) {
        block_on(async { self.connect().await.unwrap().create_stream(stream).await.unwrap() });
    }

    pub(super) fn publish(
        &self,
        subject: &'static str,
        all: impl IntoIterator<Item = (HeaderMap, String)>,
    ) {
        block_on(async {
            let context = self.connect().await.unwrap();
            for (headers, body) in all {
                let sent = context.publish_with_headers(subject, headers, body.into()).await;
                sent.unwrap().await.unwrap();
            }
        });
    }

    async fn connect(&self) -> Option<Context> {
        let options = ConnectOptions::with_user_and_password("shop".into(), PASSWORD.into());
        options
            .connect(format!("127.0.0.1:{}", self.port))
            .await
            .ok()
            .map(async_nats::jetstream::new)
    }
}
