//! Runs the programs in a folder of their own, on either database.

mod process;

use std::fs;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use ladework_store::Database;
use serde_json::{Value, json};
use tempfile::TempDir;
use uuid::Uuid;

pub(crate) use self::process::{Launch, Ran, Running};

/// Makes two tests of each `fn(&Shop)`: one on SQLite, and one on PostgreSQL.
macro_rules! on_both_engines {
    ($($test:ident),+ $(,)?) => {
        mod sqlite {
            $(#[test]
            fn $test() {
                super::$test(&crate::harness::Shop::sqlite());
            })+
        }

        mod postgres_services {
            $(#[test]
            #[ignore = "needs tests/services.sh"]
            fn $test() {
                super::$test(&crate::harness::Shop::postgres());
            })+
        }
    };
}

/// Only a test that is going to fail waits this long.
const PATIENCE: Duration = Duration::from_mins(3);

/// A working folder and a database that does not exist yet.
pub(crate) struct Shop {
    folder: TempDir,
    /// What the programs get as `DATABASE_URL`.
    pub(crate) db: String,
    /// The server's URL and the database's name.
    postgres: Option<(String, String)>,
}

impl Shop {
    pub(crate) fn sqlite() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self { db: folder.path().join("shop.db").display().to_string(), folder, postgres: None }
    }

    pub(crate) fn postgres() -> Self {
        let server = std::env::var("LADEWORK_TEST_POSTGRES").expect("run by tests/services.sh");
        let name = format!("shop_{}", Uuid::now_v7().simple());
        let db = format!("{}/{name}", server.rsplit_once('/').unwrap().0);
        Self { folder: tempfile::tempdir().unwrap(), db, postgres: Some((server, name)) }
    }

    /// A path in the programs' working folder.
    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    /// `shop ARGUMENTS`, to be run or started.
    pub(crate) fn program(&self, arguments: &[&str]) -> Launch {
        self.launch(env!("CARGO_BIN_EXE_shop"), arguments)
    }

    /// `shop-worker ARGUMENTS`, to be run or started.
    pub(crate) fn worker(&self, arguments: &[&str]) -> Launch {
        self.launch(env!("CARGO_BIN_EXE_shop-worker"), arguments)
    }

    pub(crate) fn launch(&self, program: &str, arguments: &[&str]) -> Launch {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&self.folder).env_clear().env("DATABASE_URL", &self.db);
        for kept in ["PATH", "TMPDIR", "LD_LIBRARY_PATH", "LLVM_PROFILE_FILE"] {
            command.envs(std::env::var_os(kept).map(|value| (kept, value)));
        }
        Launch::new(command)
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Ran {
        self.program(arguments).run()
    }

    pub(crate) fn send(&self, name: &str, payload: &Value) -> Ran {
        self.program(&["send", name, "-"]).input(payload.to_string()).run()
    }

    /// The answer to a query that must succeed.
    #[track_caller]
    pub(crate) fn ask(&self, name: &str, payload: &Value) -> Value {
        self.run(&["ask", name, &payload.to_string()]).exits(0).json()
    }

    /// `shop-worker --drain --json ARGUMENTS`.
    pub(crate) fn drain(&self, arguments: &[&str]) -> Ran {
        self.worker(&[&["--drain", "--json"], arguments].concat()).run()
    }

    #[track_caller]
    pub(crate) fn stats(&self) -> Value {
        self.run(&["queue", "stats", "--json"]).exits(0).json()
    }

    /// The quantity of an order's first line.
    #[track_caller]
    pub(crate) fn quantity(&self, order: &str) -> u64 {
        self.ask("GetOrder", &json!({"order_id": order}))["lines"][0]["quantity"].as_u64().unwrap()
    }

    pub(crate) async fn database(&self) -> Database {
        Database::open(&self.db, shop_infrastructure::schema()).await.unwrap()
    }

    /// Runs a statement behind the programs' back.
    pub(crate) fn execute(&self, sql: &str) {
        block_on(async { self.database().await.execute(sql, &[]).await.unwrap() });
    }
}

impl Drop for Shop {
    fn drop(&mut self) {
        if let Some((server, name)) = &self.postgres {
            let drop = format!("DROP DATABASE IF EXISTS {name} WITH (FORCE)");
            // This only saves space: the script deletes the whole server.
            let _ = Command::new("psql").args([server, "-c", &drop]).output();
        }
    }
}

/// Asks until there is an answer.
#[track_caller]
pub(crate) fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(
            (started.elapsed() / 10).clamp(Duration::from_millis(2), Duration::from_millis(200)),
        );
    }
}

pub(crate) fn block_on<T>(work: impl Future<Output = T>) -> T {
    tokio::runtime::Runtime::new().unwrap().block_on(work)
}

/// The whole reply to a GET of a URL that a program has announced, without its `http://`.
pub(crate) fn get(url: &str) -> String {
    let (host, path) = url.split_once('/').unwrap();
    let (mut stream, mut reply) = (TcpStream::connect(host).unwrap(), String::new());
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    write!(stream, "GET /{path} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n").unwrap();
    stream.read_to_string(&mut reply).unwrap();
    reply
}

/// The root of the repository.
pub(crate) fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The path of a file in `docs/samples`.
pub(crate) fn sample(name: &str) -> String {
    checkout().join("docs/samples").join(name).display().to_string()
}

/// A line of a file of commands.
pub(crate) fn line(command: &str, payload: &Value) -> String {
    format!("{}\n", json!({"command": command, "payload": payload}))
}

/// The payload of a `PlaceOrder` for one `TEA` at 2.50 EUR, with an address.
pub(crate) fn new_order(id: &str) -> Value {
    json!({
        "order_id": id,
        "currency": "EUR",
        "lines": [{"sku": "TEA", "quantity": 1, "unit_price": "2.50"}],
        "ship_to": {"line1": "Uferstraße 8", "city": "Münster", "postal_code": "48147", "country": "DE"},
    })
}

/// A line that adds one `TEA` to an order, and so shows how often it ran.
pub(crate) fn one_more(order: &str) -> String {
    line("IncreaseOrderItemQuantity", &json!({"order_id": order, "sku": "TEA", "by": 1}))
}
