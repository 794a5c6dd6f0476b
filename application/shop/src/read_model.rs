//! The port for the one search that is written in SQL, and so an example of such a port.
//!
//! A search returns ids, and its handler loads those together. So the adapter only filters and
//! sorts, and every aggregate in an answer has been through its rules.

use async_trait::async_trait;
use ladework_bus::Fault;
use ladework_values::{Money, Timestamp};
use shop_domain::catalog::ProductId;
use shop_domain::invoice::InvoiceId;
use shop_domain::order::{OrderId, OrderStatus};
use shop_domain::warehouse::WarehouseId;

/// What is tuned by hand. The infrastructure layer implements it in SQL.
///
/// The shop asks only for [`late_invoices`](Self::late_invoices). The other methods are for programs
/// that call them, and an adapter can leave them out.
#[async_trait]
pub trait ReadModel: Send + Sync + 'static {
    /// The invoices that match, by id. Its SQL uses an index of the sent ones alone.
    async fn late_invoices(&self, search: &LateInvoiceSearch) -> Result<Vec<InvoiceId>, Fault>;

    /// The orders that match, by the time that they were placed and then by id.
    async fn orders(&self, _search: &OrderSearch) -> Result<Vec<OrderId>, Fault> {
        Err(Fault::new("ask ListOrders instead"))
    }

    /// One tally for each pair of status and currency that has an order.
    async fn order_tallies(&self) -> Result<Vec<OrderTally>, Fault> {
        Err(Fault::new("ask OrderSummary instead"))
    }

    /// The products that match, by SKU.
    async fn products(&self, _search: &ProductSearch) -> Result<Vec<ProductId>, Fault> {
        Err(Fault::new("ask ListProducts instead"))
    }

    /// Every warehouse, by id.
    async fn warehouses(&self) -> Result<Vec<WarehouseId>, Fault> {
        Err(Fault::new("ask NearestWarehouse instead"))
    }
}

/// The read model of a shop that has no database.
pub(crate) struct NoSql;

#[async_trait]
impl ReadModel for NoSql {
    async fn late_invoices(&self, _: &LateInvoiceSearch) -> Result<Vec<InvoiceId>, Fault> {
        Err(Fault::new("this shop has no read model to find late invoices with"))
    }
}

/// Which orders to find. `None` filters nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OrderSearch {
    /// Only those in this status.
    pub status: Option<OrderStatus>,
    /// Only those placed at this instant or later.
    pub placed_from: Option<Timestamp>,
    /// Only those placed at this instant or earlier.
    pub placed_through: Option<Timestamp>,
    /// Only those that sort after the order with this time and id.
    pub after: Option<(Timestamp, OrderId)>,
    /// The most to return.
    pub limit: u32,
}

/// The orders of one status and one currency.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OrderTally {
    /// Their status.
    pub status: OrderStatus,
    /// How many there are.
    pub orders: u64,
    /// The sum of their totals.
    pub total: Money,
}

/// Which invoices to find, among those whose status is `sent`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LateInvoiceSearch {
    /// Only those that fell due before this instant.
    pub due_before: Timestamp,
    /// Only those that sort after this one.
    pub after: Option<InvoiceId>,
    /// The most to return.
    pub limit: u32,
}

/// Which products to find. `None` filters nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProductSearch {
    /// Only those whose title holds this text, taken literally. It is in upper case, and is to be
    /// compared with the title after [`str::to_uppercase`].
    pub title_contains: Option<String>,
    /// Only those whose selling price is this or less.
    pub max_price: Option<Money>,
    /// Only those that sort after this one.
    pub after: Option<ProductId>,
    /// The most to return.
    pub limit: u32,
}
