//! Taking in goods, and counting them.

mod add_stock;
mod get_stock;

use ladework_bus::{CloudEvent, Registry};

pub use self::add_stock::AddStock;
pub use self::get_stock::{GetStock, StockView};
use crate::Shop;

pub(crate) fn register(registry: Registry<Shop>) -> Registry<Shop> {
    registry
        .command::<AddStock>()
        .receive("warehouse", "GoodsReceived", CloudEvent::data::<AddStock>)
        .query::<GetStock>()
}
