//! A PostgreSQL server of a test's own, to configure, crash, copy and promote.

use std::io::Write;
use std::net::TcpListener;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use super::variable;

/// PostgreSQL refuses to run as root.
const NOBODY: u32 = 65_534;

/// Dropping it stops the server.
pub(crate) struct Cluster {
    folder: TempDir,
    pub(crate) port: u16,
}

/// Below the range of outgoing connections, so that none takes it while its server is down.
pub(crate) fn free_port() -> u16 {
    let mut ports = std::iter::repeat_with(|| fastrand::u16(2_000..10_000));
    ports.find(|port| TcpListener::bind(("127.0.0.1", *port)).is_ok()).unwrap()
}

impl Cluster {
    /// A server that is not running yet. `initdb` gets these further arguments.
    pub(crate) fn new(arguments: &str) -> Self {
        let cluster = Self::empty(free_port());
        cluster.run(&format!("initdb -D data -U postgres -A trust --no-locale -N {arguments}"));
        cluster.configure("listen_addresses = '127.0.0.1'\nshared_buffers = 16MB");
        cluster.place();
        cluster
    }

    pub(crate) fn started() -> Self {
        let cluster = Self::new("--encoding=UTF8 --wal-segsize=1");
        cluster.start();
        cluster
    }

    fn empty(port: u16) -> Self {
        variable("LADEWORK_TEST_POSTGRES");
        let folder = tempfile::tempdir().unwrap();
        if rustix::process::geteuid().is_root() {
            std::os::unix::fs::chown(&folder, Some(NOBODY), Some(NOBODY)).unwrap();
        }
        Self { folder, port }
    }

    fn place(&self) {
        let (port, folder) = (self.port, self.folder.path().display());
        self.configure(&format!("port = {port}\nunix_socket_directories = '{folder}'"));
    }

    /// A running standby that has everything so far, and receives nothing more.
    pub(crate) fn lagging_standby(&self, port: u16) -> Self {
        let standby = Self::empty(port);
        let source = self.url("postgres");
        standby.run(&format!("pg_basebackup -d {source} -D data --checkpoint=fast --no-sync"));
        standby.run("touch data/standby.signal");
        standby.place();
        standby.start();
        standby
    }

    pub(crate) fn url(&self, database: &str) -> String {
        format!("postgres://postgres@127.0.0.1:{}/{database}", self.port)
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Adds lines to `postgresql.conf`, for the next start.
    pub(crate) fn configure(&self, lines: &str) {
        let file = std::fs::File::options().append(true).open(self.path("data/postgresql.conf"));
        writeln!(file.unwrap(), "{lines}").unwrap();
    }

    pub(crate) fn start(&self) {
        self.run("pg_ctl -D data -l log -t 240 start >/dev/null || { cat log >&2; false; }");
    }

    pub(crate) fn crash(&self) {
        self.run("pg_ctl -D data -t 240 -m immediate stop");
    }

    pub(crate) fn promote(&self) {
        self.run("pg_ctl -D data -t 240 promote");
    }

    /// Runs a shell command in the server's folder, as its user.
    pub(crate) fn run(&self, script: &str) {
        let output = self.shell(script).output().unwrap();
        assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
    }

    fn shell(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-ec", script]).current_dir(&self.folder).env("HOME", self.folder.path());
        if rustix::process::geteuid().is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        let _ = self.shell("pg_ctl -D data -m immediate stop").output();
    }
}

/// Runs SQL as another program would, on a connection of its own.
pub(crate) async fn connect(url: &str) -> tokio_postgres::Client {
    let (client, connection) = tokio_postgres::connect(url, tokio_postgres::NoTls).await.unwrap();
    tokio::spawn(connection);
    client
}
