use ladework_bus::FollowUps;
use ladework_bus::prelude::*;
use shop_domain::invoice::Invoice;
use shop_domain::order::{OrderId, OrderShipped};

use crate::Shop;

/// Draws up the draft invoice for a shipped order. Shipping an order enqueues this.
#[command(subject = order_id)]
pub struct IssueInvoice {
    /// The order.
    order_id: OrderId,
}

impl Handle<IssueInvoice> for Shop {
    async fn handle(&self, command: &IssueInvoice, work: &mut UnitOfWork) -> Outcome<()> {
        let order = work.read(command.order_id()).await?;
        work.add(Invoice::issue(&order, work.now().into())?)
    }
}

/// Runs in the shipment's own commit, so there is one follow-up for each shipment.
#[expect(clippy::unnecessary_wraps, reason = "this is a subscriber's signature")]
pub(super) fn invoice_shipped_order(event: &OrderShipped, next: &mut FollowUps) -> Outcome<()> {
    next.enqueue(IssueInvoice::new(event.order_id().clone()));
    Ok(())
}
