//! Comments have not moved. Their route is plain sqlx, and a comment reopens its ticket.

use axum::Extension;
use axum::extract::{Path, State};
use ladework_bus::{Bus, Caller, Fault, Options};
use ladework_http::Refusal;
use ladework_model::Id;
use ladework_store::Database;
use ladework_store::host::Enqueue;
use sqlx::PgPool;

use crate::ticket::Ticket;
use crate::tickets::{Desk, GetTicket, ReopenTicket};

pub async fn add(
    State((pool, bus, database)): State<(PgPool, Bus<Desk>, Database)>,
    Extension(caller): Extension<Caller>,
    Path(ticket): Path<String>,
    body: String,
) -> Result<(), Refusal> {
    let ticket: Id<Ticket> = ticket.parse().map_err(ladework_bus::Failure::from)?;
    // Another user's ticket is not found.
    bus.ask_as(GetTicket::new(ticket.clone()), &caller).await?;

    let command = ReopenTicket::new(ticket.clone());
    let reopen = Enqueue::new(&bus, &database, command, Options::new().caller(caller)).await?;
    let write = async {
        let mut transaction = pool.begin().await?;
        sqlx::query(reopen.sql()).bind(reopen.parameter()).execute(&mut *transaction).await?;
        let comment = sqlx::query("INSERT INTO comments (ticket_id, body) VALUES ($1::uuid, $2)");
        comment.bind(ticket.to_string()).bind(body).execute(&mut *transaction).await?;
        transaction.commit().await
    };
    Ok(write.await.map_err(Fault::new)?)
}
