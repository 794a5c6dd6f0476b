//! Many clients, each with one connection and one request at a time.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use ladework_store::Engine;
use plain_shop::{Action, Result, ShipOrder};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;
use tokio::task::JoinSet;

use super::Trial;
use crate::contestant::Contestant;
use crate::figures::Figures;
use crate::lab::Lab;
use crate::program::Process;
use crate::verify;

const CLIENTS: usize = 64;

/// Requests, written out ahead so that the clients take little from the server's cores.
struct Requests {
    all: Vec<String>,
    taken: AtomicUsize,
}

pub(super) async fn run(trial: Trial, lab: &mut Lab, engine: Engine) -> Result<Figures> {
    let site = lab.paid_orders(engine).await?;
    let mut command =
        trial.program().command_for(&trial.task(Action::Serve, Some(&site), lab)?)?;
    if trial.contestant == Contestant::Ladework {
        command.args(["serve", "--no-worker", "--listen", "127.0.0.1:0", "--db", &site.location]);
    }
    let (server, address) = Process::serve(&mut command)?;

    let all = (0..trial.count).map(|number| request(&address, number)).collect::<Result<_>>()?;
    let requests = Arc::new(Requests { all, taken: AtomicUsize::new(0) });
    let (mut clients, started) = (JoinSet::new(), Instant::now());
    for _ in 0..CLIENTS {
        clients.spawn(send_all(TcpStream::connect(&address).await?, requests.clone()));
    }
    while let Some(ended) = clients.join_next().await {
        ended??;
    }
    let seconds = started.elapsed().as_secs_f64();

    // Killed, so that a reply that came before its commit would show.
    drop(server);
    verify::shipped(&site, trial.contestant, trial.count).await?;
    Ok(Figures::rate(trial.count, seconds))
}

fn request(address: &str, number: usize) -> Result<String> {
    let body = serde_json::to_string(&ShipOrder::nth(number))?;
    Ok(format!(
        "POST /commands/ShipOrder HTTP/1.1\r\nhost: {address}\r\n\
         content-type: application/json\r\ncontent-length: {}\r\n\r\n{body}",
        body.len()
    ))
}

async fn send_all(connection: TcpStream, requests: Arc<Requests>) -> Result<()> {
    connection.set_nodelay(true)?;
    let (mut connection, mut head, mut body) =
        (BufReader::new(connection), String::new(), Vec::new());
    while let Some(request) = requests.all.get(requests.taken.fetch_add(1, Relaxed)) {
        connection.write_all(request.as_bytes()).await?;
        head.clear();
        while connection.read_line(&mut head).await? > "\r\n".len() {}
        let length = head.lines().find_map(|line| line.strip_prefix("content-length: "));
        body.resize(length.ok_or_else(|| format!("a reply has no length: {head}"))?.parse()?, 0);
        connection.read_exact(&mut body).await?;
        if !head.starts_with("HTTP/1.1 200") {
            return Err(format!("{head}{}", String::from_utf8_lossy(&body)).into());
        }
    }
    Ok(())
}
