use ladework_bus::prelude::*;
use shop_domain::stock::{Stock, StockId};

use crate::Shop;

/// Counts the units of an item. One that was never stocked has none.
#[query(reply = StockView)]
pub struct GetStock {
    /// The item.
    sku: StockId,
}

/// The units of an item.
#[dto(from = Stock)]
pub struct StockView {
    #[from(id)]
    sku: StockId,
    /// Free for the next order.
    available: u64,
    /// Set aside for orders that are being fulfilled.
    reserved: u64,
}

impl Answer<GetStock> for Shop {
    async fn answer(&self, query: &GetStock, view: &View) -> Outcome<StockView> {
        let stock = view.find(query.sku()).await?;
        Ok(StockView::try_from(&stock.unwrap_or_else(|| Stock::empty(query.sku().clone())))?)
    }
}
