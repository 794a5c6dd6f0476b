use ladework_bus::prelude::*;
use ladework_values::Timestamp;
use shop_domain::invoice::{InvoiceId, InvoiceStatus};

use crate::Shop;

/// Sends, settles, voids or writes off an invoice.
#[command(subject = order_id)]
pub struct ChangeInvoiceStatus {
    /// The order that it bills.
    order_id: InvoiceId,
    /// The status that it moves to. It is `overdue` only once its term has passed.
    status: InvoiceStatus,
    /// When. Now, if left out. The payment term runs from the time that an invoice is sent.
    #[input(default = now)]
    changed_at: Timestamp,
}

impl Handle<ChangeInvoiceStatus> for Shop {
    async fn handle(&self, command: &ChangeInvoiceStatus, work: &mut UnitOfWork) -> Outcome<()> {
        let at = match command.status() {
            // A time that has not come yet makes nothing overdue.
            InvoiceStatus::Overdue => command.changed_at().min(work.now().into()),
            _ => command.changed_at(),
        };
        Ok(work.load(command.order_id()).await?.change_status(command.status(), at)?)
    }
}
