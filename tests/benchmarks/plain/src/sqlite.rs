//! On SQLite: rusqlite, with prepared statements.

use std::sync::mpsc;

use chrono::{DateTime, Utc};
use rusqlite::{Connection, TransactionBehavior::Immediate, params};
use tokio::sync::oneshot;
use uuid::Uuid;

use crate::order::{LINE_COLUMNS, ORDER_COLUMNS, Order};
use crate::{Result, ShipOrder};

const PRAGMAS: [&str; 7] = [
    "busy_timeout = 60000",
    "journal_mode = WAL",
    "synchronous = FULL",
    "foreign_keys = ON",
    "cache_size = -32768",
    "temp_store = MEMORY",
    "wal_autocheckpoint = 8192",
];
const UPDATE_ORDER: &str = "
    UPDATE orders SET version = version + 1, status = 'shipped', shipment_carrier = ?3,
                      shipment_tracking_number = ?4, shipment_shipped_at = ?5
    WHERE id = ?1 AND version = ?2";
const APPEND_EVENT: &str = "
    INSERT INTO ladework_events
           (id, subject, name, version, payload, correlation, causation, recorded_at)
    VALUES (?1, ?2, 'OrderShipped', 1, ?3, ?4, ?4, ?5)";
const ENQUEUE_INVOICE: &str = "
    INSERT INTO ladework_queue
           (id, command, version, subject, payload, priority, correlation, causation, accepted_at)
    VALUES (?1, 'IssueInvoice', 1, ?2, ?3, 0, ?4, ?4, ?5)";
const CLAIM: &str = "
    SELECT position, id, payload, accepted_at FROM ladework_queue
    WHERE position > ?1 AND position <= ?2 ORDER BY position LIMIT ?3";
const RECORD_RESULT: &str = "
    INSERT INTO ladework_finished
           (id, command, version, subject, payload, priority, accepted_at, outcome, result, finished_at)
    VALUES (?1, 'ShipOrder', 1, ?2, '', 0, ?3, 'done', 'null', ?4)";
const ACKNOWLEDGE: &str = "DELETE FROM ladework_queue WHERE position BETWEEN ?1 AND ?2";

/// Enqueues a shipment's invoice inside its transaction. It is given the id of the command.
pub type FollowUp = fn(&Connection, &ShipOrder, Uuid) -> Result<()>;

/// A connection with the durability and the cache of Ladework's own writer.
pub fn connect(path: &str) -> Result<Connection> {
    let connection = Connection::open(path)?;
    for pragma in PRAGMAS {
        // As queries, because effectum's rusqlite refuses a batch in which one returns a row.
        connection.prepare(&format!("PRAGMA {pragma}"))?.query([])?.next()?;
    }
    Ok(connection)
}

/// The [`FollowUp`] for Ladework's own queue.
pub fn enqueue_invoice(connection: &Connection, command: &ShipOrder, cause: Uuid) -> Result<()> {
    let (id, subject, payload) = (Uuid::now_v7(), command.subject(), command.follow_up()?);
    let row = params![id.as_bytes(), subject, payload, cause.as_bytes(), now()];
    connection.prepare_cached(ENQUEUE_INVOICE)?.execute(row)?;
    Ok(())
}

/// Ships one order in a transaction of its own.
pub fn ship_alone(connection: &mut Connection, command: &ShipOrder, next: FollowUp) -> Result<()> {
    let (transaction, id) = (connection.transaction_with_behavior(Immediate)?, Uuid::now_v7());
    ship(&transaction, command, id)?;
    next(&transaction, command, id)?;
    Ok(transaction.commit()?)
}

/// Runs what is in Ladework's queue now, which must all be shipments, `batch` to a transaction.
pub fn drain(connection: &mut Connection, batch: usize) -> Result<()> {
    let end = "SELECT max(position) FROM ladework_queue";
    let (mut done, end) = (0, connection.query_row(end, [], |row| row.get::<_, i64>(0))?);
    while done < end {
        let transaction = connection.transaction_with_behavior(Immediate)?;
        let claimed: Vec<(i64, [u8; 16], String, i64)> = transaction
            .prepare_cached(CLAIM)?
            .query_map([done, end, batch.try_into()?], |row| row.try_into())?
            .collect::<rusqlite::Result<_>>()?;
        for (_, id, payload, accepted_at) in &claimed {
            let (command, cause) = (serde_json::from_str(payload)?, Uuid::from_bytes(*id));
            ship(&transaction, &command, cause)?;
            enqueue_invoice(&transaction, &command, cause)?;
            let result = params![id, command.subject(), accepted_at, now()];
            transaction.prepare_cached(RECORD_RESULT)?.execute(result)?;
        }
        let last = claimed.last().map_or(end, |(position, ..)| *position);
        transaction.prepare_cached(ACKNOWLEDGE)?.execute([done + 1, last])?;
        transaction.commit()?;
        done = last;
    }
    Ok(())
}

fn ship(connection: &Connection, command: &ShipOrder, cause: Uuid) -> Result<()> {
    let ShipOrder { order_id, carrier, tracking_number, shipped_at } = command;
    let order = load(connection, order_id)?;
    order.check(command)?;
    let shipped_at = shipped_at.timestamp_micros();
    let change = params![order_id, order.version, carrier, tracking_number, shipped_at];
    if connection.prepare_cached(UPDATE_ORDER)?.execute(change)? != 1 {
        return Err(format!("order {order_id} has changed").into());
    }
    let (id, subject, payload) = (Uuid::now_v7(), command.subject(), command.event()?);
    let event = params![id.as_bytes(), subject, payload, cause.as_bytes(), now()];
    connection.prepare_cached(APPEND_EVENT)?.execute(event)?;
    Ok(())
}

fn load(connection: &Connection, id: &str) -> Result<Order> {
    static READS: std::sync::LazyLock<[String; 2]> = std::sync::LazyLock::new(|| {
        [
            format!("SELECT {ORDER_COLUMNS} FROM orders WHERE id = ?1"),
            format!("SELECT {LINE_COLUMNS} FROM order_lines WHERE order_id = ?1 ORDER BY position"),
        ]
    });
    let mut order = connection.prepare_cached(&READS[0])?.query_row([id], |row| {
        Ok(Order {
            version: row.get(1)?,
            status: row.get(2)?,
            placed_at: DateTime::from_timestamp_micros(row.get(3)?).unwrap_or_default(),
            street: row.get(4)?,
            shipping_fee: row.get(5)?,
            discount: row.get(6)?,
            tax: row.get(7)?,
            tax_included: row.get(8)?,
            total: row.get(9)?,
            lines: 0,
        })
    })?;
    let mut statement = connection.prepare_cached(&READS[1])?;
    let mut lines = statement.query([id])?;
    while let Some(line) = lines.next()? {
        order.add_line(line.get(1)?, line.get(2)?, line.get(3)?);
    }
    Ok(order)
}

fn now() -> i64 {
    Utc::now().timestamp_micros()
}

/// Ships orders for async callers, one to a transaction.
///
/// SQLite takes one writer at a time, so one thread with one connection is the fastest way: it
/// never waits for a lock, and its cache stays warm.
#[derive(Debug, Clone)]
pub struct Desk(mpsc::Sender<(ShipOrder, oneshot::Sender<Result<()>>)>);

impl Desk {
    /// Opens the shop's file.
    pub fn open(path: &str, follow_up: FollowUp) -> Result<Self> {
        let mut connection = connect(path)?;
        let (sender, requests) = mpsc::channel();
        let desk = Self(sender);
        std::thread::spawn(move || {
            for (command, reply) in requests {
                let _ = reply.send(ship_alone(&mut connection, &command, follow_up));
            }
        });
        Ok(desk)
    }

    /// Returns once the shipment is committed.
    pub async fn ship(&self, command: ShipOrder) -> Result<()> {
        let (reply, replied) = oneshot::channel();
        self.0.send((command, reply))?;
        replied.await?
    }
}
