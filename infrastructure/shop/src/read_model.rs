//! The shop's searches and counts, in SQL.

mod search;

use std::fmt::Display;

use async_trait::async_trait;
use ladework_bus::Fault;
use ladework_store::{Cell, Database, Row};
use ladework_values::{Money, Timestamp};
use shop_application::ReadModel;
use shop_application::read_model::{LateInvoiceSearch, OrderSearch, OrderTally, ProductSearch};
use shop_domain::catalog::ProductId;
use shop_domain::customer::CustomerId;
use shop_domain::fulfilment::FulfilmentId;
use shop_domain::invoice::InvoiceId;
use shop_domain::order::OrderId;
use shop_domain::warehouse::WarehouseId;

use self::search::Search;

/// The shop's [`ReadModel`] on either database. Each answer takes one statement.
#[derive(Debug, Clone)]
pub struct SqlReadModel {
    database: Database,
}

impl SqlReadModel {
    /// Reads from a database that was opened with [`schema()`](crate::schema()).
    pub fn new(database: Database) -> Self {
        Self { database }
    }
}

#[async_trait]
impl ReadModel for SqlReadModel {
    async fn orders(&self, search: &OrderSearch) -> Result<Vec<OrderId>, Fault> {
        let after = search.after.as_ref();
        // Given two lower bounds, SQLite may seek to the wrong one and read all earlier pages.
        let from = search.placed_from.filter(|from| after.is_none_or(|(at, _)| at < from));
        Search::of("orders", "id")
            .and("status = ?", search.status.map(|status| [status.name().into()]))
            .and("placed_at >= ?", from.map(|from| [instant(from)]))
            .and("placed_at <= ?", search.placed_through.map(|through| [instant(through)]))
            .and("(placed_at, id) > (?, ?)", after.map(|(at, id)| [instant(*at), text(id)]))
            .first(search.limit, "placed_at, id", &self.database)
            .await
    }

    async fn orders_of(&self, customer: &CustomerId) -> Result<Vec<OrderId>, Fault> {
        let theirs = Search::of("orders", "id").and("customer_id = ?", Some([text(customer)]));
        theirs.first(u32::MAX, "id", &self.database).await
    }

    async fn order_tallies(&self) -> Result<Vec<OrderTally>, Fault> {
        let sql = "SELECT status, total_currency, count(*), sum(total_amount), min(id)
                   FROM orders GROUP BY status, total_currency";
        self.database.query(sql, &[]).await?.iter().map(tally).collect()
    }

    async fn late_invoices(&self, search: &LateInvoiceSearch) -> Result<Vec<InvoiceId>, Fault> {
        // The status is spelled out so that the partial index `invoices_sent` applies.
        Search::of("invoices", "id")
            .and("status = 'sent' AND due_at < ?", Some([instant(search.due_before)]))
            .and("id > ?", search.after.as_ref().map(|id| [text(id)]))
            .first(search.limit, "id", &self.database)
            .await
    }

    async fn products(&self, search: &ProductSearch) -> Result<Vec<ProductId>, Fault> {
        // Not LIKE, in which a buyer's % and _ would be wildcards.
        let engine = self.database.engine();
        let contains = engine.pick("instr(search_title, ?) > 0", "strpos(search_title, ?) > 0");
        let max_price = search.max_price.map(|price| [price.minor_units().into()]);
        Search::of("products", "sku")
            .and(contains, search.title_contains.as_ref().map(|part| [text(part)]))
            .and("coalesce(discount_price, price) <= ?", max_price)
            .and("sku > ?", search.after.as_ref().map(|sku| [text(sku)]))
            .first(search.limit, "sku", &self.database)
            .await
    }

    async fn stuck_fulfilments(
        &self,
        after: Option<&FulfilmentId>,
        limit: u32,
    ) -> Result<Vec<FulfilmentId>, Fault> {
        // The steps are spelled out so that the partial index `fulfilments_stuck` applies.
        Search::of("fulfilments", "id")
            .and("step IN ('purchase_unsure', 'void_unsure')", Some([]))
            .and("id > ?", after.map(|id| [text(id)]))
            .first(limit, "id", &self.database)
            .await
    }

    async fn warehouses(&self) -> Result<Vec<WarehouseId>, Fault> {
        Search::of("warehouses", "id").first(u32::MAX, "id", &self.database).await
    }
}

fn tally(row: &Row) -> Result<OrderTally, Fault> {
    let (status, currency, key): (String, String, String) = (row.get(0)?, row.get(1)?, row.get(4)?);
    let broken = |column, why: &dyn Display| broken_row("orders", &key, column, why);
    let status = status.parse().map_err(|why| broken("status", &why))?;
    let currency = currency.parse().map_err(|why| broken("total_currency", &why))?;
    let total = Money::from_minor(row.get(3)?, currency).map_err(Fault::new)?;
    Ok(OrderTally { status, orders: row.get(2)?, total })
}

/// Names a bad cell in the way that a load would.
fn broken_row(table: &str, key: &str, column: &str, why: &dyn Display) -> Fault {
    Fault::new(format_args!("table {table}, key {key}, column {column}: {why}"))
}

fn instant(timestamp: Timestamp) -> Cell {
    timestamp.to_datetime().into()
}

fn text(value: &impl Display) -> Cell {
    value.to_string().into()
}
