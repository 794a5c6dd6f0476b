//! Runs the programs in a folder of their own, on either database.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use ladework_store::Database;
use serde_json::{Value, json};
use tempfile::TempDir;
use uuid::Uuid;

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
        Launch { command, input: Some(Vec::new()) }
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

pub(crate) struct Launch {
    command: Command,
    /// `None` keeps standard input open.
    input: Option<Vec<u8>>,
}

impl Launch {
    pub(crate) fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.command.env(name, value);
        self
    }

    pub(crate) fn input(self, input: impl Into<Vec<u8>>) -> Self {
        Self { input: Some(input.into()), ..self }
    }

    /// Leaves standard input open, for [`Running::type_in`].
    pub(crate) fn interactive(self) -> Self {
        Self { input: None, ..self }
    }

    pub(crate) fn run(self) -> Ran {
        self.start().finish()
    }

    pub(crate) fn start(mut self) -> Running {
        let output = tempfile::tempdir().unwrap();
        let file = |name| File::create(output.path().join(name)).unwrap();
        self.command.stdin(Stdio::piped()).stdout(file("stdout")).stderr(file("stderr"));
        let mut child = self.command.spawn().unwrap();
        if let Some(input) = self.input {
            let mut pipe = child.stdin.take().unwrap();
            // A program may refuse its input before it has read all of it.
            std::thread::spawn(move || drop(pipe.write_all(&input)));
        }
        Running { child, output }
    }
}

/// A process, which is killed if it is dropped.
pub(crate) struct Running {
    child: Child,
    output: TempDir,
}

impl Running {
    /// Waits for a whole line on standard error that holds `text`, and returns what follows that.
    #[track_caller]
    pub(crate) fn wait_for(&mut self, text: &str) -> String {
        eventually(text, || {
            let (ended, stderr) = (self.child.try_wait().unwrap(), self.read("stderr"));
            let rest = stderr.split_once(text).and_then(|(_, rest)| rest.split_once('\n'));
            assert!(rest.is_some() || ended.is_none(), "it ended without {text:?}:\n{stderr}");
            rest.map(|(rest, _)| rest.to_owned())
        })
    }

    pub(crate) fn type_in(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    /// Sends a signal such as `TERM`, and waits for the end.
    pub(crate) fn stop(self, signal: &str) -> Ran {
        let kill = format!("kill -s {signal} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        self.wait()
    }

    /// Closes standard input, and waits for the end.
    pub(crate) fn finish(mut self) -> Ran {
        drop(self.child.stdin.take());
        self.wait()
    }

    fn wait(mut self) -> Ran {
        let status = eventually("the program to end", || self.child.try_wait().unwrap());
        Ran { code: status.code(), stdout: self.read("stdout"), stderr: self.read("stderr") }
    }

    fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.output.path().join(name)).unwrap()).into_owned()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

#[derive(Debug)]
pub(crate) struct Ran {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Ran {
    #[track_caller]
    pub(crate) fn exits(&self, code: i32) -> &Self {
        assert_eq!(self.code, Some(code), "\nstdout: {}\nstderr: {}", self.stdout, self.stderr);
        self
    }

    /// Standard error holds `text`.
    #[track_caller]
    pub(crate) fn says(&self, text: &str) -> &Self {
        assert!(self.stderr.contains(text), "{text:?} is not on stderr:\n{}", self.stderr);
        self
    }

    /// Standard output holds `text`.
    #[track_caller]
    pub(crate) fn prints(&self, text: &str) -> &Self {
        assert!(self.stdout.contains(text), "{text:?} is not on stdout:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        let parsed = serde_json::from_str(&self.stdout);
        assert!(parsed.is_ok(), "stdout is not one JSON value: {self:?}");
        parsed.unwrap()
    }

    /// Standard output is an object with at least these fields.
    #[track_caller]
    pub(crate) fn has(&self, fields: &Value) -> &Self {
        let printed = self.json();
        for (name, value) in fields.as_object().unwrap() {
            assert_eq!(&printed[name], value, "{name} in {printed}\nstderr: {}", self.stderr);
        }
        self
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

/// The path of a file in `docs/samples`.
pub(crate) fn sample(name: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../docs/samples")
        .join(name)
        .display()
        .to_string()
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
