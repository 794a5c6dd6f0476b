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

pub use cancel_order::CancelOrder;
pub use change_shipping_address::ChangeShippingAddress;
pub use deliver_order::DeliverOrder;
pub use get_order::{GetOrder, OrderLineView, OrderView, ShipmentView};
pub use get_order_history::{GetOrderHistory, OrderHistory};
pub use import_order::{ImportOrder, ImportedOrder};
pub use increase_order_item_quantity::IncreaseOrderItemQuantity;
pub use list_orders::{ListOrders, ListedOrder, OrderPage};
pub use order_summary::{OrderFigures, OrderSummary};
pub use pay_order::PayOrder;
pub use place_order::{NewOrderLine, OrderTotal, PlaceOrder};
pub use ship_order::ShipOrder;
