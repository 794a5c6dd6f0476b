//! A batch to a transaction, in three round trips: the claim, both reads, and all the writes.

use std::collections::HashMap;

use chrono::{DateTime, Utc};
use tokio_postgres::types::ToSql;
use tokio_postgres::{Client, Row};
use uuid::Uuid;

use super::{add_line, order, reads};
use crate::order::Order;
use crate::{Result, ShipOrder};

/// Each statement is planned once, to follow the indexes. `= ANY` keeps a join to look-ups in them.
const PLANS: &str = "SET plan_cache_mode = force_generic_plan; SET jit = off;
    SET enable_seqscan = off; SET enable_hashjoin = off; SET enable_mergejoin = off";
const CLAIM: &str = "
    SELECT position, payload FROM ladework_queue
    WHERE position > $1 AND position <= $2 ORDER BY position LIMIT $3";
const SHIP: &str = "
    WITH shipped AS (
        UPDATE orders SET version = version + 1, status = 'shipped', shipment_carrier = carrier,
                          shipment_tracking_number = tracking_number, shipment_shipped_at = shipped_at
        FROM unnest($1::bigint[], $2::text[], $3::bigint[], $4::text[], $5::text[],
                    $6::timestamptz[], $7::uuid[], $8::text[], $9::uuid[], $10::text[])
          AS given (place, order_id, loaded, carrier, tracking_number,
                    shipped_at, event_id, event, follow_up_id, follow_up)
        WHERE id = ANY (ARRAY[order_id]) AND version = loaded
        RETURNING place, event_id, event, follow_up_id, follow_up
    ), done AS (
        DELETE FROM ladework_queue USING shipped WHERE position = ANY (ARRAY[place])
        RETURNING id, subject, accepted_at, shipped.*
    ), logged AS (
        INSERT INTO ladework_events
               (id, subject, name, version, payload, correlation, causation, recorded_at)
        SELECT event_id, subject, 'OrderShipped', 1, event, id, id, now() FROM done
    ), enqueued AS (
        INSERT INTO ladework_queue
               (id, command, version, subject, payload, priority, correlation, causation, accepted_at)
        SELECT follow_up_id, 'IssueInvoice', 1, subject, follow_up, 0, id, id, now() FROM done
    )
    INSERT INTO ladework_finished
           (id, command, version, subject, payload, priority, accepted_at, outcome, result, finished_at)
    SELECT id, 'ShipOrder', 1, subject, '', 0, accepted_at, 'done', 'null', now() FROM done";

/// Runs what is in Ladework's queue now, which must all be shipments, `batch` to a transaction.
pub async fn drain(client: Client, batch: usize) -> Result<()> {
    client.batch_execute(PLANS).await?;
    let [orders, lines] = reads("= ANY($1)");
    let (orders, lines) = (client.prepare(&orders).await?, client.prepare(&lines).await?);
    let (claim, ship) = (client.prepare(CLAIM).await?, client.prepare(SHIP).await?);
    let end = client.query_one("SELECT max(position) FROM ladework_queue", &[]).await?;
    let (mut done, end, batch) = (0_i64, end.try_get::<_, i64>(0)?, i64::try_from(batch)?);

    while done < end {
        let claimed = client.query(&claim, &[&done, &end, &batch]).await?;
        let places: Vec<i64> = claimed.iter().map(|row| row.get(0)).collect();
        let commands = claimed.iter().map(|row| serde_json::from_str(row.get(1)));
        let commands: Vec<ShipOrder> = commands.collect::<serde_json::Result<_>>()?;

        let ids: Vec<_> = commands.iter().map(|command| command.order_id.as_str()).collect();
        let by_id: [&(dyn ToSql + Sync); 1] = [&ids];
        let rows = tokio::try_join!(client.query(&orders, &by_id), client.query(&lines, &by_id))?;
        let versions = checked_versions(&commands, &rows.0, &rows.1)?;

        let new_ids = || commands.iter().map(|_| Uuid::now_v7()).collect::<Vec<_>>();
        let columns: [&(dyn ToSql + Sync); 10] = [
            &places,
            &ids,
            &versions,
            &commands.iter().map(|command| &command.carrier).collect::<Vec<_>>(),
            &commands.iter().map(|command| &command.tracking_number).collect::<Vec<_>>(),
            &commands.iter().map(|command| command.shipped_at).collect::<Vec<DateTime<Utc>>>(),
            &new_ids(),
            &commands.iter().map(ShipOrder::event).collect::<Result<Vec<_>>>()?,
            &new_ids(),
            &commands.iter().map(ShipOrder::follow_up).collect::<Result<Vec<_>>>()?,
        ];
        if client.execute(&ship, &columns).await? != commands.len() as u64 {
            return Err("an order has changed".into());
        }
        done = places.last().copied().unwrap_or(end);
    }
    Ok(())
}

fn checked_versions(commands: &[ShipOrder], orders: &[Row], lines: &[Row]) -> Result<Vec<i64>> {
    let orders = orders.iter().map(|row| Ok((row.try_get(0)?, order(row)?)));
    let mut orders: HashMap<&str, Order> = orders.collect::<Result<_>>()?;
    for line in lines {
        add_line(orders.get_mut(line.get::<_, &str>(0)).ok_or("a line has no order")?, line)?;
    }
    let version = |command: &ShipOrder| {
        let order = orders.get(command.order_id.as_str()).ok_or("an order is missing")?;
        order.check(command).map(|()| order.version)
    };
    commands.iter().map(version).collect()
}
