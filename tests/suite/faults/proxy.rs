//! A loopback proxy in front of the test's PostgreSQL, which drops connections around `COMMIT`.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

#[derive(Default)]
pub(super) struct Cuts {
    commits: AtomicU32,
    /// The server never saw the `COMMIT`.
    pub(super) before: AtomicU32,
    /// The server committed, and the client never heard.
    pub(super) after: AtomicU32,
}

/// The URL of the same database by way of the proxy, without TLS so that it can read along.
pub(super) async fn start(location: &str) -> (String, Arc<Cuts>) {
    let place = location.split('?').next().unwrap();
    let server = place.split(['@', '/']).rev().nth(1).unwrap().to_owned();
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url =
        place.replace(&server, &listener.local_addr().unwrap().to_string()) + "?sslmode=disable";
    let cuts = Arc::new(Cuts::default());
    let counted = cuts.clone();
    tokio::spawn(async move {
        while let Ok((client, _)) = listener.accept().await {
            tokio::spawn(relay(
                client,
                TcpStream::connect(&server).await.unwrap(),
                counted.clone(),
            ));
        }
    });
    (url, cuts)
}

fn holds(bytes: &[u8], text: &str) -> bool {
    bytes.windows(text.len()).any(|window| window == text.as_bytes())
}

async fn relay(
    mut client: TcpStream,
    mut server: TcpStream,
    cuts: Arc<Cuts>,
) -> std::io::Result<()> {
    client.set_nodelay(true)?;
    server.set_nodelay(true)?;
    let (mut request, mut reply) = (vec![0; 1 << 16], vec![0; 1 << 16]);
    let (mut has_receipt, mut mute) = (false, false);
    loop {
        tokio::select! {
            read = client.read(&mut request) => {
                let request = &request[..read?];
                has_receipt |= holds(request, "\u{4}done");
                let is_commit = holds(request, "COMMIT\0") && std::mem::take(&mut has_receipt);
                match is_commit.then(|| cuts.commits.fetch_add(1, Relaxed) % 6) {
                    _ if request.is_empty() => return Ok(()),
                    Some(1) => {
                        cuts.before.fetch_add(1, Relaxed);
                        return Ok(());
                    }
                    Some(4) => mute = true,
                    _ => {}
                }
                server.write_all(request).await?;
            }
            read = server.read(&mut reply) => {
                let reply = &reply[..read?];
                if reply.is_empty() || (mute && holds(reply, "COMMIT\0")) {
                    cuts.after.fetch_add(mute.into(), Relaxed);
                    return Ok(());
                }
                if !mute {
                    client.write_all(reply).await?;
                }
            }
        }
    }
}
