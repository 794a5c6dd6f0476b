//! The server. It migrates, serves its own routes and the bus's, and runs queued commands.

use std::path::Path;

use axum::Router;
use axum::middleware::from_fn_with_state;
use axum::routing::post;
use desk::{comments, sessions, ticket, tickets};
use ladework_http::Api;
use ladework_store::Database;
use ladework_worker::Worker;
use sqlx::PgPool;
use sqlx::migrate::Migrator;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let url = std::env::var("DATABASE_URL")?;
    let pool = PgPool::connect(&url).await?;
    Migrator::new(Path::new("migrations")).await?.run(&pool).await?;

    let database = Database::open(&url, ticket::schema()).await?;
    let bus = tickets::bus(&database)?;
    let api = Api::new(bus.dispatcher().clone())
        .title("Desk", "1.0.0")
        .allow_origin("https://desk.example.com".parse()?);
    let app = Router::new()
        .route("/tickets/{id}/comments", post(comments::add))
        .with_state((pool.clone(), bus.clone(), database.clone()))
        .nest("/api", api.router())
        .layer(from_fn_with_state(pool, sessions::authenticate));

    let address = std::env::args().nth(1).unwrap_or("127.0.0.1:3000".to_owned());
    let listener = tokio::net::TcpListener::bind(address).await?;
    println!("http://{}", listener.local_addr()?);

    let stop = || async { drop(tokio::signal::ctrl_c().await) };
    let worker = Worker::new(bus.dispatcher().clone(), database).run_until(stop());
    tokio::select! {
        served = axum::serve(listener, app).with_graceful_shutdown(stop()) => served?,
        Err(fault) = worker => return Err(fault.into()),
    }
    Ok(())
}
