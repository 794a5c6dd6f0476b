//! HTTP/1.1 over a bare socket, so that a test decides every byte.

use std::fmt::Write;
use std::net::SocketAddr;

use ladework_model::Json;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::served::in_time;

#[must_use]
pub(crate) struct Call {
    address: SocketAddr,
    line: String,
    headers: Vec<(&'static str, String)>,
    body: Vec<u8>,
}

#[derive(Debug)]
pub(crate) struct Reply {
    pub(crate) status: u16,
    pub(crate) head: String,
    pub(crate) body: String,
}

impl Call {
    pub(crate) fn new(address: SocketAddr, method: &str, path: &str) -> Self {
        let headers = vec![("Host", address.to_string()), ("Connection", "close".to_owned())];
        Self { address, line: format!("{method} {path} HTTP/1.1"), headers, body: Vec::new() }
    }

    pub(crate) fn header(self, name: &'static str, value: &str) -> Self {
        let mut call = self.without(name);
        call.headers.push((name, value.to_owned()));
        call
    }

    pub(crate) fn without(mut self, name: &str) -> Self {
        self.headers.retain(|(other, _)| *other != name);
        self
    }

    pub(crate) fn token(self, secret: &str) -> Self {
        self.header("Authorization", &format!("Bearer {secret}"))
    }

    pub(crate) fn body(self, kind: &str, body: impl Into<Vec<u8>>) -> Self {
        let body = body.into();
        let call = self.header("Content-Length", &body.len().to_string());
        Self { body, ..call.header("Content-Type", kind) }
    }

    /// Sends the request, and leaves the reply to be read.
    pub(crate) async fn start(self) -> TcpStream {
        let mut head = self.line + "\r\n";
        for (name, value) in self.headers {
            write!(head, "{name}: {value}\r\n").unwrap();
        }
        let mut stream = TcpStream::connect(self.address).await.unwrap();
        stream.write_all(&[head.as_bytes(), b"\r\n", &self.body].concat()).await.unwrap();
        stream
    }

    pub(crate) async fn send(self) -> Reply {
        Reply::read(self.start().await).await
    }
}

impl Reply {
    pub(crate) async fn read(mut stream: TcpStream) -> Self {
        let mut text = String::new();
        in_time(stream.read_to_string(&mut text)).await.unwrap();
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Self { status: head[9..12].parse().unwrap(), head: head.to_owned(), body: body.to_owned() }
    }

    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        self.head.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }

    pub(crate) fn json(&self) -> Json {
        serde_json::from_str(&self.body).unwrap_or_else(|_| panic!("not JSON: {self:?}"))
    }

    #[track_caller]
    pub(crate) fn ok(&self) -> Json {
        assert_eq!(
            (self.status, self.header("content-type")),
            (200, Some("application/json")),
            "{self:?}"
        );
        self.json()
    }

    #[track_caller]
    pub(crate) fn refused(&self, status: u16, code: &str) -> Json {
        assert_eq!((self.status, self.json()["code"].as_str()), (status, Some(code)), "{self:?}");
        assert_eq!(self.header("content-type"), Some("application/problem+json"));
        self.json()
    }

    #[track_caller]
    pub(crate) fn shows(&self, status: u16, text: &str) -> &Self {
        assert!(self.status == status && self.body.contains(text), "no {text:?} in {self:?}");
        self
    }
}
