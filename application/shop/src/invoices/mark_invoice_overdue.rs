use ladework_bus::prelude::*;
use shop_domain::invoice::{InvoiceId, InvoiceStatus};

use crate::Shop;

/// Marks an invoice overdue if it is still unpaid after its term, and otherwise leaves it.
#[command(subject = order_id)]
pub struct MarkInvoiceOverdue {
    /// The order that it bills.
    order_id: InvoiceId,
}

impl Handle<MarkInvoiceOverdue> for Shop {
    async fn handle(&self, command: &MarkInvoiceOverdue, work: &mut UnitOfWork) -> Outcome<()> {
        let now = work.now().into();
        let invoice = work.load(command.order_id()).await?;
        // It may have been paid while this command waited.
        if invoice.is_late(now) {
            invoice.change_status(InvoiceStatus::Overdue, now)?;
        }
        Ok(())
    }
}
