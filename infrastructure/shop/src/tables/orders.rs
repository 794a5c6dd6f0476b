use ladework_store::{Table, table};
use shop_domain::order::Order;

pub(crate) fn orders() -> Table<Order> {
    table! {
        Order in "orders" {
            id: key,
            status: column.guarded(),
            placed_at: column,
            customer_id: column,
            email: column,
            ship_to: embedded("ship_to_"),
            lines: children("order_lines"),
            charges: embedded(""),
            coupon_code: column,
            total: embedded("total_"),
            paid_at: column,
            payment: tagged("payment_method", "payment_details"),
            shipment: embedded("shipment_"),
            delivered_at: column,
            cancellation: embedded("cancellation_").rename("cancellation_at", "cancelled_at"),
        }
    }
}
