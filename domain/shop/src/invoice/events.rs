use ladework_model::prelude::*;
use ladework_values::{Money, Timestamp};

use super::InvoiceStatus;
use crate::order::OrderId;

/// An order has its invoice.
#[event]
pub struct InvoiceIssued {
    order_id: OrderId,
    total: Money,
    issued_at: Timestamp,
}

/// An invoice was sent, paid, marked overdue, voided or written off.
#[event]
pub struct InvoiceStatusChanged {
    order_id: OrderId,
    from: InvoiceStatus,
    to: InvoiceStatus,
    changed_at: Timestamp,
}
