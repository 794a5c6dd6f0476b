//! The library, listening.

use std::net::SocketAddr;
use std::time::Duration;

use ladework_bus::Bus;
use ladework_http::Api;
use ladework_model::Json;
use ladework_store::{Database, Keyring};
use ladework_worker::{Settings, Worker};
use serde_json::json;
use tempfile::TempDir;
use tokio::task::JoinHandle;
use tokio_util::sync::CancellationToken;

use crate::client::{Call, Reply};
use crate::library::{Library, registry, schema};

pub(crate) const DESK: &str = "desk-0123456789abcdef";
pub(crate) const KIOSK: &str = "kiosk-0123456789abcdef";
pub(crate) const AUDIT: &str = "audit-0123456789abcdef";

pub(crate) fn with_tokens(api: Api) -> Api {
    let tokens = format!("desk:read-write:{DESK},kiosk:read-write:{KIOSK},audit:read-only:{AUDIT}");
    api.tokens(tokens.parse().unwrap())
}

pub(crate) async fn in_time<T>(future: impl Future<Output = T>) -> T {
    tokio::time::timeout(Duration::from_mins(2), future).await.expect("it never ended")
}

pub(crate) fn a_loan(number: &str) -> Json {
    json!({ "loan_id": number, "books": [{ "title": "Emma" }] })
}

pub(crate) struct Served {
    pub(crate) address: SocketAddr,
    pub(crate) bus: Bus<Library>,
    pub(crate) database: Database,
    pub(crate) stop: CancellationToken,
    pub(crate) running: JoinHandle<()>,
    _folder: TempDir,
}

impl Served {
    pub(crate) async fn new() -> Self {
        Self::with(|api| api).await
    }

    pub(crate) async fn with(change: impl FnOnce(Api) -> Api) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("library.db").display().to_string();
        let keys: Keyring = Keyring::generate_key().unwrap().parse().unwrap();
        let database = Database::open_with_keys(&path, schema(), keys).await.unwrap();
        let bus = Bus::new(Library::new(), registry(), database.clone()).unwrap();
        let api = change(Api::new(bus.dispatcher().clone()).title("Library", "1.2"));
        let server = api.listen(([127, 0, 0, 1], 0).into()).await.unwrap();
        let (address, stop) = (server.address(), CancellationToken::new());
        let running = tokio::spawn(server.run_until(stop.clone().cancelled_owned()));
        Self { address, bus, database, stop, running, _folder: folder }
    }

    pub(crate) fn api(&self) -> Api {
        Api::new(self.bus.dispatcher().clone())
    }

    pub(crate) fn get(&self, path: &str) -> Call {
        Call::new(self.address, "GET", path)
    }

    pub(crate) fn post(&self, path: &str) -> Call {
        Call::new(self.address, "POST", path)
    }

    pub(crate) fn command(&self, name: &str, payload: &Json) -> Call {
        self.post(&format!("/commands/{name}")).body("application/json", payload.to_string())
    }

    /// A form, as one of the console's own pages posts it.
    pub(crate) fn form(&self, path: &str, fields: &str) -> Call {
        let call = self.post(path).body("application/x-www-form-urlencoded", fields);
        call.header("Origin", &format!("http://{}", self.address))
    }

    /// The page that posting a form leads to.
    pub(crate) async fn submit(&self, path: &str, fields: &str) -> Reply {
        let posted = self.form(path, fields).token(DESK).send().await;
        assert_eq!(posted.status, 303, "{posted:?}");
        self.get(posted.header("location").unwrap()).token(DESK).send().await
    }

    /// Works off the queue, with one attempt for each command.
    pub(crate) async fn drain(&self) {
        let mut settings = Settings::default();
        settings.attempts = 1;
        let worker = Worker::new(self.bus.dispatcher().clone(), self.database.clone());
        in_time(worker.settings(settings).drain()).await.unwrap();
    }

    /// The id of a command that has died.
    pub(crate) async fn a_dead_command(&self) -> String {
        let notice = self.command("PrintNotice", &json!({ "pin": "pin-4711" })).token(DESK);
        let queued = notice.header("Prefer", "respond-async").send().await;
        self.drain().await;
        queued.header("command-id").unwrap().to_owned()
    }
}
