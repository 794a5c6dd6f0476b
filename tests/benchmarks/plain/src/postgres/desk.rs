//! One order to a transaction, in two round trips: one for both reads, and one for all the writes.

use std::sync::Arc;

use deadpool_postgres::{Manager, Pool};
use tokio_postgres::NoTls;
use tokio_postgres::types::ToSql;
use uuid::Uuid;

use super::{add_line, order, reads};
use crate::{Result, ShipOrder};

const SHIP: &str = "
    WITH shipped AS (
        UPDATE orders SET version = version + 1, status = 'shipped', shipment_carrier = $3,
                          shipment_tracking_number = $4, shipment_shipped_at = $5
        WHERE id = $1 AND version = $2 RETURNING id
    ), logged AS (
        INSERT INTO ladework_events
               (id, subject, name, version, payload, correlation, causation, recorded_at)
        SELECT $6, $7::text, 'OrderShipped', 1, $8, $9, $9, now() FROM shipped
    )";

/// How a queue takes a shipment's invoice.
#[derive(Debug, Clone, Copy)]
pub struct FollowUp {
    /// An insert for each row of `shipped`. `$10` is the new id, and `$11` the payload.
    pub insert: &'static str,
    /// Makes an id of the queue's kind.
    pub new_id: fn() -> String,
}

/// The [`FollowUp`] for Ladework's own queue.
pub const OWN_QUEUE: FollowUp = FollowUp {
    insert: "INSERT INTO ladework_queue
                (id, command, version, subject, payload, priority, correlation, causation, accepted_at)
             SELECT $10::text::uuid, 'IssueInvoice', 1, $7, $11, 0, $9, $9, now() FROM shipped",
    new_id: || Uuid::now_v7().to_string(),
};

/// Ships orders for async callers, over a pool of connections.
#[derive(Debug, Clone)]
pub struct Desk {
    pool: Pool,
    statements: Arc<[String; 3]>,
    new_id: fn() -> String,
}

impl Desk {
    /// Opens all the connections, so that no command waits for one to be made.
    pub async fn open(url: &str, connections: usize, follow_up: FollowUp) -> Result<Self> {
        let pool =
            Pool::builder(Manager::new(url.parse()?, NoTls)).max_size(connections).build()?;
        let mut opened = Vec::new();
        for _ in 0..connections {
            opened.push(pool.get().await?);
        }
        let [orders, lines] = reads("= $1");
        let statements = Arc::new([orders, lines, format!("{SHIP} {}", follow_up.insert)]);
        Ok(Self { pool, statements, new_id: follow_up.new_id })
    }

    /// Returns once the shipment is committed.
    pub async fn ship(&self, command: &ShipOrder) -> Result<()> {
        let client = self.pool.get().await?;
        let orders = client.prepare_cached(&self.statements[0]).await?;
        let lines = client.prepare_cached(&self.statements[1]).await?;
        let write = client.prepare_cached(&self.statements[2]).await?;

        let id: [&(dyn ToSql + Sync); 1] = [&command.order_id];
        let (row, lines) =
            tokio::try_join!(client.query_one(&orders, &id), client.query(&lines, &id))?;
        let mut order = order(&row)?;
        lines.iter().try_for_each(|line| add_line(&mut order, line))?;
        order.check(command)?;

        let parameters: [&(dyn ToSql + Sync); 11] = [
            &command.order_id,
            &order.version,
            &command.carrier,
            &command.tracking_number,
            &command.shipped_at,
            &Uuid::now_v7(),
            &command.subject(),
            &command.event()?,
            &Uuid::now_v7(),
            &(self.new_id)(),
            &command.follow_up()?,
        ];
        match client.execute(&write, &parameters).await? {
            1 => Ok(()),
            _ => Err(format!("order {} has changed", command.order_id).into()),
        }
    }
}
