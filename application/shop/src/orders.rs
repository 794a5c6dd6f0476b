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
mod sales_by_day;
mod ship_order;

use ladework_bus::{Policy, Registry, policy};
use shop_domain::order::{Order, OrderStatus};

pub use self::cancel_order::CancelOrder;
pub use self::change_shipping_address::ChangeShippingAddress;
pub use self::deliver_order::DeliverOrder;
pub use self::get_order::{GetOrder, OrderLineView, OrderView, ShipmentView};
pub use self::get_order_history::{GetOrderHistory, OrderHistory};
pub use self::import_order::{ImportOrder, ImportedOrder};
pub use self::increase_order_item_quantity::IncreaseOrderItemQuantity;
pub use self::list_orders::{ListOrders, ListedOrder, OrderList, OrderPage};
pub use self::order_summary::{ORDERS_BY_STATUS, OrderFigures, OrderSummary};
pub use self::pay_order::PayOrder;
pub use self::place_order::{NewOrderLine, OrderTotal, PlaceOrder};
pub use self::sales_by_day::{DaySales, Sales, SalesByDay};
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
        .query::<SalesByDay>()
        .projection(&ORDERS_BY_STATUS)
        .projection(&sales_by_day::SALES)
        .status::<OrderStatus>()
        .policy(own_orders())
}

/// All that a customer may do. Every other message is for staff.
fn own_orders() -> Policy {
    policy!(Order: customer_id == "customer")
        .opens::<PlaceOrder>()
        .opens::<ChangeShippingAddress>()
        .opens::<CancelOrder>()
        .opens::<GetOrder>()
        .opens::<GetOrderHistory>()
        .opens::<ListOrders>()
}
