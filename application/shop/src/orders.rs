//! Taking an order, seeing it through, and looking orders up.

mod cancel_order;
mod change_shipping_address;
mod deliver_order;
mod get_order;
mod get_order_history;
mod import_order;
mod increase_order_item_quantity;
mod list_orders;
mod order_summary;
mod pay_order;
mod place_order;
mod ship_order;

use ladework_bus::Registry;
use shop_domain::order::OrderStatus;

pub use self::cancel_order::CancelOrder;
pub use self::change_shipping_address::ChangeShippingAddress;
pub use self::deliver_order::DeliverOrder;
pub use self::get_order::{GetOrder, OrderLineView, OrderView, ShipmentView};
pub use self::get_order_history::{GetOrderHistory, OrderHistory};
pub use self::import_order::{ImportOrder, ImportedOrder};
pub use self::increase_order_item_quantity::IncreaseOrderItemQuantity;
pub use self::list_orders::{ListOrders, ListedOrder, OrderPage};
pub use self::order_summary::{OrderFigures, OrderSummary};
pub use self::pay_order::PayOrder;
pub use self::place_order::{NewOrderLine, OrderTotal, PlaceOrder};
pub use self::ship_order::ShipOrder;
use crate::Shop;

pub(crate) fn register(registry: Registry<Shop>) -> Registry<Shop> {
    registry
        .command::<PlaceOrder>()
        .command::<IncreaseOrderItemQuantity>()
        .command::<ChangeShippingAddress>()
        .command::<PayOrder>()
        .command::<ShipOrder>()
        .command::<DeliverOrder>()
        .command::<CancelOrder>()
        .command::<ImportOrder>()
        .query::<GetOrder>()
        .query::<GetOrderHistory>()
        .query::<ListOrders>()
        .query::<OrderSummary>()
        .status::<OrderStatus>()
}
