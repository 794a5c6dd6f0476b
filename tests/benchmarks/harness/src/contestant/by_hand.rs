//! The baselines: the same work in plain SQL, on Ladework's own tables.

use std::sync::Arc;
use std::time::Instant;

use axum::extract::State;
use axum::http::StatusCode;
use axum::routing::post;
use axum::serve::ListenerExt;
use axum::{Json, Router};
use plain_shop::{Action, Report, Result, ShipOrder, Task, postgres, sqlite};

pub(super) async fn perform(task: &Task) -> Result<Report> {
    match (task.action, task.is_on_postgres()) {
        (Action::Drain, false) => {
            let mut connection = sqlite::connect(&task.database)?;
            let started = Instant::now();
            sqlite::drain(&mut connection, task.setting("batch")?)?;
            Ok(Report::since(started))
        }
        (Action::Drain, true) => {
            let client = postgres::connect(&task.database).await?;
            let started = Instant::now();
            // In a task, next to the one that drives the connection.
            tokio::spawn(postgres::drain(client, task.setting("batch")?)).await??;
            Ok(Report::since(started))
        }
        (Action::Send, false) => {
            let mut connection = sqlite::connect(&task.database)?;
            let mut report = Report::default();
            for command in (0..task.count).map(ShipOrder::nth) {
                let started = Instant::now();
                sqlite::ship_alone(&mut connection, &command, sqlite::enqueue_invoice)?;
                report.sample(started.elapsed());
            }
            Ok(report)
        }
        (Action::Send, true) => {
            let desk = postgres::Desk::open(&task.database, 1, postgres::OWN_QUEUE).await?;
            tokio::spawn(send_each(desk, task.count)).await?
        }
        (Action::Serve, _) => serve(task).await,
        _ => Err(task.unknown()),
    }
}

async fn send_each(desk: postgres::Desk, count: usize) -> Result<Report> {
    let mut report = Report::default();
    for command in (0..count).map(ShipOrder::nth) {
        let started = Instant::now();
        desk.ship(&command).await?;
        report.sample(started.elapsed());
    }
    Ok(report)
}

enum Desk {
    Sqlite(sqlite::Desk),
    Postgres(postgres::Desk),
}

async fn serve(task: &Task) -> Result<Report> {
    let desk = if task.is_on_postgres() {
        let connections = task.setting("connections")?;
        Desk::Postgres(
            postgres::Desk::open(&task.database, connections, postgres::OWN_QUEUE).await?,
        )
    } else {
        Desk::Sqlite(sqlite::Desk::open(&task.database, sqlite::enqueue_invoice)?)
    };
    let routes = Router::new().route("/commands/ShipOrder", post(ship)).with_state(Arc::new(desk));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    eprintln!("listening on http://{}", listener.local_addr()?);
    axum::serve(listener.tap_io(|stream| drop(stream.set_nodelay(true))), routes).await?;
    Ok(Report::default())
}

async fn ship(
    State(desk): State<Arc<Desk>>,
    Json(command): Json<ShipOrder>,
) -> (StatusCode, String) {
    let shipped = match &*desk {
        Desk::Sqlite(desk) => desk.ship(command).await,
        Desk::Postgres(desk) => desk.ship(&command).await,
    };
    match shipped {
        Ok(()) => (StatusCode::OK, "null".to_owned()),
        Err(error) => (StatusCode::CONFLICT, error.to_string()),
    }
}
