//! A label service on loopback, which honours idempotency keys and misbehaves as it is told.

use std::collections::{BTreeMap, HashMap};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

pub(super) struct Request {
    pub(super) path: String,
    /// By their names in lower case.
    pub(super) headers: HashMap<String, String>,
    pub(super) body: Value,
    pub(super) at: Instant,
}

impl Request {
    pub(super) fn key(&self) -> &str {
        &self.headers["idempotency-key"]
    }
}

pub(super) enum Conduct {
    /// Acts, and answers after so many milliseconds.
    Answer(u64),
    /// Acts, and closes the connection.
    Drop,
    /// Acts, and answers 200 with what the function makes of the right reply.
    Garble(fn(Value) -> String),
    /// Does nothing, and answers with this status, further headers and body.
    Decline(u16, &'static str, &'static str),
}

#[derive(Default)]
pub(super) struct Books {
    pub(super) requests: Vec<Request>,
    /// By id: the order, and whether it is live.
    pub(super) labels: BTreeMap<String, (String, bool)>,
    pub(super) most_open: u32,
    open: u32,
    bought_under: HashMap<String, String>,
}

impl Books {
    fn act(&mut self, request: &Request) -> Value {
        if let Some(id) = request.path.strip_prefix("/v1/labels/") {
            self.labels.get_mut(id.strip_suffix("/void").unwrap()).unwrap().1 = false;
            return Value::Null;
        }
        assert_eq!(request.path, "/v1/labels");
        let fresh = format!("L{:06}", self.bought_under.len());
        let id = self.bought_under.entry(request.key().to_owned()).or_insert(fresh).clone();
        self.labels
            .entry(id.clone())
            .or_insert((request.body["order_id"].as_str().unwrap().to_owned(), true));
        json!({"label_id": id, "carrier": "Parcel Boat", "tracking_number": id})
    }
}

type Conducts = Mutex<dyn FnMut(&Request) -> Conduct + Send>;

pub(super) struct Service {
    pub(super) url: String,
    books: Arc<Mutex<Books>>,
}

impl Service {
    pub(super) fn start(conduct: impl FnMut(&Request) -> Conduct + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/v1/", listener.local_addr().unwrap());
        let (books, conduct) = (Arc::<Mutex<Books>>::default(), Arc::new(Mutex::new(conduct)));
        let kept = books.clone();
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let (books, conduct) = (kept.clone(), conduct.clone());
                std::thread::spawn(move || serve(&stream, &books, &*conduct));
            }
        });
        Self { url, books }
    }

    pub(super) fn books(&self) -> MutexGuard<'_, Books> {
        self.books.lock().unwrap()
    }
}

/// One request to a connection. `None` if its sender was killed before it had sent it all.
fn serve(mut stream: &TcpStream, books: &Mutex<Books>, conduct: &Conducts) -> Option<()> {
    let request = read(stream)?;
    let conduct = conduct.lock().unwrap()(&request);
    let reply = {
        let mut books = books.lock().unwrap();
        books.open += 1;
        books.most_open = books.most_open.max(books.open);
        let reply = (!matches!(conduct, Conduct::Decline(..))).then(|| books.act(&request));
        books.requests.push(request);
        reply.unwrap_or_default()
    };
    if let Conduct::Answer(millis) = conduct {
        std::thread::sleep(Duration::from_millis(millis));
    }
    books.lock().unwrap().open -= 1;
    let (status, headers, body) = match conduct {
        Conduct::Answer(_) => (200, "", reply.to_string()),
        Conduct::Drop => return None,
        Conduct::Garble(garble) => (200, "", garble(reply)),
        Conduct::Decline(status, headers, body) => (status, headers, body.to_owned()),
    };
    let length = body.len();
    write!(stream, "HTTP/1.1 {status} X\r\n{headers}Connection: close\r\nContent-Length: {length}\r\n\r\n{body}").ok()
}

fn read(stream: &TcpStream) -> Option<Request> {
    let mut reader = BufReader::new(stream);
    let mut lines = reader.by_ref().lines().map_while(Result::ok).take_while(|it| !it.is_empty());
    let path = lines.next()?.strip_prefix("POST ")?.strip_suffix(" HTTP/1.1")?.to_owned();
    let header = |line: String| {
        line.split_once(": ").map(|(name, value)| (name.to_lowercase(), value.to_owned()))
    };
    let headers: HashMap<_, _> = lines.filter_map(header).collect();
    let mut body = vec![0; headers.get("content-length")?.parse().ok()?];
    reader.read_exact(&mut body).ok()?;
    Some(Request { path, headers, body: serde_json::from_slice(&body).ok()?, at: Instant::now() })
}
