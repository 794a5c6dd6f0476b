//! A PostgreSQL of the benchmarks' own, on loopback and with full durability.

use std::fs::{self, File};
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use plain_shop::Result;

use crate::program::output;

/// PostgreSQL refuses to run as root, so root runs it as this user.
const NOBODY: u32 = 65_534;

const SETTINGS: [&str; 9] = [
    "listen_addresses=127.0.0.1",
    "unix_socket_directories=",
    "fsync=on",
    "synchronous_commit=on",
    "full_page_writes=on",
    "shared_buffers=1GB",
    "max_wal_size=4GB",
    "max_connections=300",
    "lc_messages=C",
];

pub(crate) struct Postgres {
    server: Child,
    data: PathBuf,
    port: u16,
}

impl Postgres {
    pub(crate) async fn start(scratch: &Path) -> Result<Self> {
        let data = scratch.join("postgres");
        fs::create_dir(&data)?;
        if is_root() {
            fs::set_permissions(scratch, fs::Permissions::from_mode(0o711))?;
            chown(&data, Some(NOBODY), Some(NOBODY))?;
        }
        let options = ["--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale"];
        output(tool("initdb").arg(&data).args(options).arg("--no-sync"))?;

        let port = TcpListener::bind("127.0.0.1:0")?.local_addr()?.port();
        let log = scratch.join("postgres.log");
        let mut server = tool("postgres");
        server.arg("-D").arg(&data).arg(format!("--port={port}"));
        server.args(SETTINGS.map(|setting| format!("--{setting}")));
        let server = server.stdout(Stdio::null()).stderr(File::create(&log)?).spawn()?;
        let mut postgres = Self { server, data, port };
        for _ in 0..600 {
            let listens = TcpStream::connect(("127.0.0.1", port)).is_ok();
            if listens && plain_shop::postgres::connect(&postgres.url("postgres")).await.is_ok() {
                return Ok(postgres);
            }
            if postgres.server.try_wait()?.is_some() {
                break;
            }
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
        Err(format!("PostgreSQL did not start:\n{}", fs::read_to_string(log)?).into())
    }

    pub(crate) fn url(&self, database: &str) -> String {
        format!("postgres://postgres@127.0.0.1:{}/{database}", self.port)
    }

    /// Runs a statement outside the trials' databases.
    pub(crate) async fn administer(&self, sql: &str) -> Result<()> {
        Ok(plain_shop::postgres::connect(&self.url("postgres")).await?.batch_execute(sql).await?)
    }

    pub(crate) fn version() -> Option<String> {
        let text = output(tool("postgres").arg("--version")).ok()?;
        text.split_whitespace().nth(2).map(str::to_owned)
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        if output(tool("pg_ctl").args(["stop", "--mode=immediate", "-D"]).arg(&self.data)).is_err()
        {
            let _ = self.server.kill();
        }
        let _ = self.server.wait();
    }
}

fn is_root() -> bool {
    fs::metadata("/proc/self").is_ok_and(|process| process.uid() == 0)
}

/// Debian keeps the server's programs off the `PATH`.
fn tool(name: &str) -> Command {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let folders = versions.map(|version| version.path().join("bin"));
    let newest = folders.filter(|folder| folder.join("initdb").exists()).max();
    let mut command = Command::new(newest.unwrap_or_default().join(name));
    command.current_dir("/");
    if is_root() {
        command.uid(NOBODY).gid(NOBODY);
    }
    command
}
