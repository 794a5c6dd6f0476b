use ladework_bus::prelude::*;
use ladework_values::{Money, Timestamp};
use shop_domain::invoice::{Invoice, InvoiceId, InvoiceLine, InvoiceStatus};
use shop_domain::order::OrderId;

use crate::Shop;

/// Looks up an order's invoice.
#[query(reply = InvoiceView)]
pub struct GetInvoice {
    /// The order that it bills.
    order_id: InvoiceId,
}

/// An invoice in full.
#[dto(from = Invoice)]
pub struct InvoiceView {
    order_id: OrderId,
    status: InvoiceStatus,
    /// The goods at full price, then shipping and tax.
    lines: Vec<InvoiceLine>,
    /// All of the order's discounts, as one sum.
    discount: Money,
    /// The lines less the discount, which is the order's total.
    total: Money,
    issued_at: Timestamp,
    /// Null until it is sent.
    due_at: Option<Timestamp>,
    /// The steps that its status allows next.
    #[from(status.allowed_transitions)]
    allowed_transitions: Vec<String>,
}

impl Answer<GetInvoice> for Shop {
    async fn answer(&self, query: &GetInvoice, view: &View) -> Outcome<InvoiceView> {
        Ok(InvoiceView::try_from(&view.load(query.order_id()).await?)?)
    }
}
