//! Runs the program in a folder of its own.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

/// The program with an empty `finance.db`.
pub(crate) struct Finance {
    pub(crate) folder: TempDir,
    /// What its environment has for a database and for tokens.
    pub(crate) variables: Vec<(&'static str, String)>,
}

impl Finance {
    pub(crate) fn new() -> Self {
        Self { folder: TempDir::new().unwrap(), variables: Vec::new() }
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_finance"));
        command.args(arguments).current_dir(&self.folder).stdin(Stdio::null());
        command.env_remove("DATABASE_URL").env_remove("LADEWORK_TOKENS");
        command.envs(self.variables.iter().cloned());
        command
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Output {
        self.command(arguments).output().unwrap()
    }

    /// What a run that must succeed prints.
    #[track_caller]
    pub(crate) fn json(&self, arguments: &[&str]) -> Value {
        let output = self.run(arguments);
        assert!(output.status.success(), "{output:?}");
        serde_json::from_slice(&output.stdout).unwrap()
    }

    #[track_caller]
    pub(crate) fn send(&self, name: &str, payload: &Value) -> Value {
        self.json(&["send", name, &payload.to_string()])
    }

    pub(crate) fn serve(&self) -> Server {
        self.serve_with(&[])
    }

    pub(crate) fn serve_with(&self, flags: &[&str]) -> Server {
        let mut command = self.command(&[&["serve", "--listen", "127.0.0.1:0"], flags].concat());
        let process = command.stderr(Stdio::piped()).spawn().unwrap();
        let mut server = Server { process, address: String::new() };
        let mut log = BufReader::new(server.process.stderr.take().unwrap()).lines();
        let address = log.by_ref().map_while(Result::ok).find_map(|line| {
            Some(line.split_once("listening on http://")?.1.split_whitespace().next()?.to_owned())
        });
        server.address = address.expect("the server ended before it listened");
        // A full pipe would block the server.
        std::thread::spawn(move || log.count());
        server
    }
}

/// `finance serve`, which ends when this is dropped.
pub(crate) struct Server {
    process: Child,
    address: String,
}

impl Server {
    /// The status and the body.
    pub(crate) fn get(&self, path: &str) -> (u16, Value) {
        let (status, body) = self.request(&format!("GET {path}"), &[], "");
        (status, serde_json::from_str(&body).unwrap())
    }

    /// `line` is a method and a path. A body is sent as JSON, unless a header says otherwise.
    pub(crate) fn request(&self, line: &str, headers: &[&str], body: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_mins(2))).unwrap();
        let headers = headers.iter().flat_map(|header| [header, "\r\n"]).collect::<String>();
        let (host, length) = (&self.address, body.len());
        let request = format!(
            "{line} HTTP/1.0\r\nHost: {host}\r\nOrigin: http://{host}\r\n{headers}\
             Content-Type: application/json\r\nContent-Length: {length}\r\n\r\n{body}"
        );
        stream.write_all(request.as_bytes()).unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        let (head, body) = response.split_once("\r\n\r\n").unwrap();
        (head.split(' ').nth(1).unwrap().parse().unwrap(), body.to_owned())
    }

    /// The `data` of a reply that must be 200.
    #[track_caller]
    pub(crate) fn data(&self, path: &str) -> Value {
        let (status, mut body) = self.get(path);
        assert_eq!(status, 200, "{body}");
        body["data"].take()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // It may have ended already, and the test then fails for that reason.
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
