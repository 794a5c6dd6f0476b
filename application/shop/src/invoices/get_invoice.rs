use ladework_bus::{Answer, Outcome, View, query};
use ladework_model::{Status, dto};
use ladework_values::{Money, Timestamp};
use shop_domain::invoice::{InvoiceId, InvoiceLine, InvoiceStatus};
use shop_domain::order::OrderId;

use crate::Shop;

/// Looks up an order's invoice.
#[query(reply = InvoiceView)]
pub struct GetInvoice {
    /// The order that it bills.
    order_id: InvoiceId,
}

/// An invoice in full.
#[dto]
pub struct InvoiceView {
    order_id: OrderId,
    #[copy]
    status: InvoiceStatus,
    /// The goods at full price, then shipping and tax.
    lines: Vec<InvoiceLine>,
    /// All of the order's discounts, as one sum.
    #[copy]
    discount: Money,
    /// The lines less the discount, which is the order's total.
    #[copy]
    total: Money,
    #[copy]
    issued_at: Timestamp,
    /// Null until it is sent.
    #[copy]
    due_at: Option<Timestamp>,
    /// The steps that its status allows next.
    allowed_transitions: Vec<String>,
}

impl Answer<GetInvoice> for Shop {
    async fn answer(&self, query: &GetInvoice, view: &View) -> Outcome<InvoiceView> {
        let invoice = view.load(query.order_id()).await?;
        let allowed = invoice.status().allowed_transitions();
        Ok(InvoiceView::builder()
            .order_id(invoice.order_id())
            .status(invoice.status())
            .lines(invoice.lines().to_vec())
            .discount(invoice.discount())
            .total(invoice.total())
            .issued_at(invoice.issued_at())
            .maybe_due_at(invoice.due_at())
            .allowed_transitions(allowed.into_iter().map(String::from).collect())
            .build())
    }
}
