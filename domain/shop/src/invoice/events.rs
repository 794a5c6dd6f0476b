use ladework_model::event;
use ladework_values::{Money, Timestamp};

use super::InvoiceStatus;
use crate::order::OrderId;

/// An order has its invoice.
#[event]
pub struct InvoiceIssued {
    order_id: OrderId,
    #[copy]
    total: Money,
    #[copy]
    issued_at: Timestamp,
}

/// An invoice was sent, paid, marked overdue, voided or written off.
#[event]
pub struct InvoiceStatusChanged {
    order_id: OrderId,
    #[copy]
    from: InvoiceStatus,
    #[copy]
    to: InvoiceStatus,
    #[copy]
    changed_at: Timestamp,
}
