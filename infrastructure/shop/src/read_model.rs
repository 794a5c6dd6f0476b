//! The shop's one search in SQL.

mod declared;

use async_trait::async_trait;
use ladework_bus::Fault;
use ladework_store::{Database, Row};
use shop_application::ReadModel;
use shop_application::read_model::{LateInvoiceSearch, OrderSearch, OrderTally, ProductSearch};
use shop_domain::catalog::ProductId;
use shop_domain::invoice::InvoiceId;
use shop_domain::order::OrderId;
use shop_domain::warehouse::WarehouseId;

/// The shop's [`ReadModel`] on either database.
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
    async fn late_invoices(&self, search: &LateInvoiceSearch) -> Result<Vec<InvoiceId>, Fault> {
        // The status is spelled out so that the partial index `invoices_sent` applies.
        let sql = "SELECT id FROM invoices WHERE status = 'sent' AND due_at < $1 AND id > $2
                   ORDER BY id LIMIT $3";
        let after = search.after.as_ref().map(ToString::to_string).unwrap_or_default();
        let parameters =
            [search.due_before.to_datetime().into(), after.into(), search.limit.into()];
        let id = |row: &Row| {
            let key: String = row.get(0)?;
            key.parse()
                .map_err(|why| Fault::new(format!("table invoices, key {key}, column id: {why}")))
        };
        self.database.query(sql, &parameters).await?.iter().map(id).collect()
    }

    async fn orders(&self, search: &OrderSearch) -> Result<Vec<OrderId>, Fault> {
        declared::orders(&self.database, search).await.map_err(Fault::new)
    }

    async fn order_tallies(&self) -> Result<Vec<OrderTally>, Fault> {
        declared::order_tallies(&self.database).await.map_err(Fault::new)
    }

    async fn products(&self, search: &ProductSearch) -> Result<Vec<ProductId>, Fault> {
        declared::products(&self.database, search).await.map_err(Fault::new)
    }

    async fn warehouses(&self) -> Result<Vec<WarehouseId>, Fault> {
        declared::warehouses(&self.database).await.map_err(Fault::new)
    }
}
