//! Billing a shipped order, and following the bill up.

mod change_invoice_status;
mod get_invoice;
mod issue_invoice;
mod mark_invoice_overdue;
mod review_unpaid_invoices;

pub use change_invoice_status::ChangeInvoiceStatus;
pub use get_invoice::{GetInvoice, InvoiceView};
pub use issue_invoice::IssueInvoice;
pub(crate) use issue_invoice::invoice_shipped_order;
pub use mark_invoice_overdue::MarkInvoiceOverdue;
pub use review_unpaid_invoices::ReviewUnpaidInvoices;
