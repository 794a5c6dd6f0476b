//! On PostgreSQL: tokio-postgres, with prepared and pipelined statements.

mod desk;
mod drain;

use tokio_postgres::{Client, NoTls, Row};

pub use self::desk::{Desk, FollowUp, OWN_QUEUE};
pub use self::drain::drain;
use crate::Result;
use crate::order::{LINE_COLUMNS, ORDER_COLUMNS, Order};

/// One connection.
pub async fn connect(url: &str) -> Result<Client> {
    let (client, connection) = tokio_postgres::connect(url, NoTls).await?;
    tokio::spawn(connection);
    Ok(client)
}

/// The queries for orders and for their lines, given a condition on the order's id.
fn reads(condition: &str) -> [String; 2] {
    [
        format!("SELECT {ORDER_COLUMNS} FROM orders WHERE id {condition}"),
        format!("SELECT {LINE_COLUMNS} FROM order_lines WHERE order_id {condition}"),
    ]
}

fn order(row: &Row) -> Result<Order> {
    Ok(Order {
        version: row.try_get(1)?,
        status: row.try_get(2)?,
        placed_at: row.try_get(3)?,
        street: row.try_get(4)?,
        shipping_fee: row.try_get(5)?,
        discount: row.try_get(6)?,
        tax: row.try_get(7)?,
        tax_included: row.try_get(8)?,
        total: row.try_get(9)?,
        lines: 0,
    })
}

fn add_line(order: &mut Order, line: &Row) -> Result<()> {
    order.add_line(line.try_get(1)?, line.try_get(2)?, line.try_get(3)?);
    Ok(())
}
