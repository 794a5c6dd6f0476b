//! A running `shop serve`, and curl to call it.

use std::process::Command;

use serde_json::Value;

use crate::harness::{Launch, Running, Shop};

pub(crate) struct Serving {
    pub(crate) process: Running,
    /// Such as `127.0.0.1:40123`.
    pub(crate) address: String,
}

#[derive(Debug)]
pub(crate) struct Reply {
    pub(crate) status: u16,
    head: String,
    pub(crate) body: String,
}

impl Serving {
    pub(crate) fn start(shop: &Shop, arguments: &[&str]) -> Self {
        Self::of(shop.program(&[&["serve", "--listen", "127.0.0.1:0"], arguments].concat()))
    }

    pub(crate) fn of(launch: Launch) -> Self {
        let mut process = launch.start();
        Self { address: process.wait_for("listening on http://"), process }
    }

    pub(crate) fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.address)
    }

    pub(crate) fn get(&self, path: &str) -> Reply {
        request(&[&self.url(path)])
    }

    pub(crate) fn send(&self, name: &str, payload: &Value, headers: &[&str]) -> Reply {
        let (url, payload) = (self.url(&format!("/commands/{name}")), payload.to_string());
        let headers = headers.iter().flat_map(|header| ["--header", header]);
        request(&headers.chain(["--json", &payload, &url]).collect::<Vec<_>>())
    }
}

impl Reply {
    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        self.head.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }

    /// The JSON body of a reply that must have this status.
    #[track_caller]
    pub(crate) fn is(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{self:?}");
        serde_json::from_str(&self.body).unwrap()
    }
}

pub(crate) fn request(arguments: &[&str]) -> Reply {
    let output = curl(&[&["--include"], arguments].concat());
    let (head, body) =
        output.split_once("\r\n\r\n").unwrap_or_else(|| panic!("no reply: {output}"));
    Reply { status: head[9..12].parse().unwrap(), head: head.to_owned(), body: body.to_owned() }
}

/// What curl prints, errors included.
pub(crate) fn curl(arguments: &[&str]) -> String {
    let fixed = ["--disable", "--silent", "--show-error", "--noproxy", "*", "--max-time", "180"];
    let output =
        Command::new("curl").args(fixed).args(arguments).output().expect("curl is missing");
    String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned()
}
