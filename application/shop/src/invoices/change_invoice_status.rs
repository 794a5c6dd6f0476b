use ladework_bus::{Handle, Outcome, UnitOfWork, command};
use ladework_values::Timestamp;
use shop_domain::invoice::{InvoiceId, InvoiceStatus};

use crate::Shop;

/// Sends, settles, voids or writes off an invoice.
#[command(subject = order_id)]
pub struct ChangeInvoiceStatus {
    /// The order that it bills.
    order_id: InvoiceId,
    /// The status that it moves to.
    #[copy]
    status: InvoiceStatus,
    /// When. Now, if left out. The payment term runs from the time that an invoice is sent.
    #[copy]
    #[input(default = now)]
    changed_at: Timestamp,
}

impl Handle<ChangeInvoiceStatus> for Shop {
    async fn handle(&self, command: &ChangeInvoiceStatus, work: &mut UnitOfWork) -> Outcome<()> {
        let invoice = work.load(command.order_id()).await?;
        Ok(invoice.change_status(command.status(), command.changed_at())?)
    }
}
