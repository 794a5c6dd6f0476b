use ladework_bus::prelude::*;
use shop_domain::invoice::InvoiceId;

use super::MarkInvoiceOverdue;
use crate::read_model::LateInvoiceSearch;
use crate::{PageSize, Shop};

/// Finds the invoices that are past their term and has each marked overdue. It runs every night.
///
/// Each invoice gets a command of its own, so one that cannot be marked holds up no other.
#[command]
pub struct ReviewUnpaidInvoices {
    /// Where the round before this one stopped. Leave it out to review all.
    after: Option<InvoiceId>,
}

impl Handle<ReviewUnpaidInvoices> for Shop {
    async fn handle(&self, command: &ReviewUnpaidInvoices, work: &mut UnitOfWork) -> Outcome<()> {
        let round = PageSize::default();
        let search = LateInvoiceSearch {
            due_before: work.now().into(),
            after: command.after().cloned(),
            limit: round.with_lookahead(),
        };
        let mut late = self.read_model.late_invoices(&search).await?;
        if let Some(last) = round.cut(&mut late) {
            work.enqueue(ReviewUnpaidInvoices::new(Some(last)));
        }
        for invoice_id in late {
            work.enqueue(MarkInvoiceOverdue::new(invoice_id));
        }
        Ok(())
    }
}
