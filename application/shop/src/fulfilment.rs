//! Shipping an order from stock, under a label that another service sells.

mod get_fulfilment;
mod labels;
mod list_stuck_fulfilments;
mod process;

use ladework_bus::Registry;
use shop_domain::fulfilment::FulfilmentStep;

pub use self::get_fulfilment::{FulfilmentView, GetFulfilment};
pub use self::labels::{BuyLabel, Labels, OwnLabels, VoidLabel};
pub use self::list_stuck_fulfilments::{FulfilmentList, ListStuckFulfilments, StuckFulfilments};
use self::process::ReserveStock;
pub use self::process::{FulfilOrder, ResumeFulfilment};
use crate::Shop;

pub(crate) fn register(registry: Registry<Shop>) -> Registry<Shop> {
    registry
        .command::<FulfilOrder>()
        .internal::<ReserveStock>()
        .on_failure::<ReserveStock>()
        .call::<BuyLabel>()
        .call::<VoidLabel>()
        .command::<ResumeFulfilment>()
        .query::<GetFulfilment>()
        .watch::<ListStuckFulfilments>()
        .status::<FulfilmentStep>()
}
