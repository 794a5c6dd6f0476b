use ladework_bus::prelude::*;
use ladework_values::Quantity;
use shop_domain::stock::{Stock, StockId};

use crate::Shop;

/// Takes in units of an item.
#[command(subject = sku)]
pub struct AddStock {
    /// The item. It need not be in the catalog.
    sku: StockId,
    /// How many have come in.
    quantity: Quantity,
}

impl Handle<AddStock> for Shop {
    async fn handle(&self, command: &AddStock, work: &mut UnitOfWork) -> Outcome<()> {
        if work.find(command.sku()).await?.is_none() {
            work.add(Stock::empty(command.sku().clone()))?;
        }
        work.load(command.sku()).await?.add(command.quantity());
        Ok(())
    }
}
