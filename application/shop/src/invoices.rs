//! Billing a shipped order, and following the bill up.

mod change_invoice_status;
mod get_invoice;
mod issue_invoice;
mod mark_invoice_overdue;
mod review_unpaid_invoices;

use ladework_bus::Registry;
use shop_domain::invoice::InvoiceStatus;

pub use self::change_invoice_status::ChangeInvoiceStatus;
pub use self::get_invoice::{GetInvoice, InvoiceView};
pub use self::issue_invoice::IssueInvoice;
pub use self::mark_invoice_overdue::MarkInvoiceOverdue;
pub use self::review_unpaid_invoices::ReviewUnpaidInvoices;
use crate::Shop;

pub(crate) fn register(registry: Registry<Shop>) -> Registry<Shop> {
    registry
        .command::<IssueInvoice>()
        .command::<ChangeInvoiceStatus>()
        .command::<ReviewUnpaidInvoices>()
        .command::<MarkInvoiceOverdue>()
        .query::<GetInvoice>()
        .status::<InvoiceStatus>()
        .subscribe(issue_invoice::invoice_shipped_order)
        .schedule("overdue-invoices", "0 3 * * *", ReviewUnpaidInvoices::new(None))
}
