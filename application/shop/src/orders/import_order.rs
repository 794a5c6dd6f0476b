use ladework_bus::Subject;
use ladework_bus::prelude::*;
use ladework_values::{Amount, Timestamp};
use shop_domain::order::{Cancellation, Order, OrderStatus, Shipment};

use super::PlaceOrder;
use crate::Shop;

/// Takes over an order from another system, as far as it has come there: all of it or nothing.
///
/// Importing it again changes nothing, unless it has been paid, shipped or cancelled meanwhile.
#[command(subject_with = Self::order_subject, reply = ImportedOrder, check = Self::has_no_typo)]
pub struct ImportOrder {
    /// The order as it was placed.
    order: PlaceOrder,
    /// The total that the other system gives. An order that comes to another is refused.
    total: Option<Amount>,
    /// When it was paid, if it was.
    paid_at: Option<Timestamp>,
    /// How it was shipped, if it was.
    shipment: Option<Shipment>,
    /// When it was cancelled, if it was.
    cancelled_at: Option<Timestamp>,
}

/// Where an imported order stands.
#[dto]
pub struct ImportedOrder {
    /// How far it has come.
    status: OrderStatus,
    /// False if the shop knew all of this already.
    changed: bool,
}

impl Handle<ImportOrder> for Shop {
    async fn handle(&self, command: &ImportOrder, work: &mut UnitOfWork) -> Outcome<ImportedOrder> {
        let mut order = command.order().to_order(None).map_err(|found| found.under("/order"))?;
        command.check_total(&order)?;
        if let Some(known) = work.find(order.id()).await? {
            require_same_purchase(known, &order)?;
            let before = known.status();
            command.catch_up(known)?;
            return Ok(ImportedOrder::new(known.status(), known.status() != before));
        }
        command.catch_up(&mut order)?;
        let reply = ImportedOrder::new(order.status(), true);
        work.add(order)?;
        Ok(reply)
    }
}

impl ImportOrder {
    /// Takes the steps that the order has not taken yet.
    fn catch_up(&self, order: &mut Order) -> Outcome<()> {
        if let Some(paid_at) = self.paid_at()
            && order.status().can_pay()
        {
            order.pay(paid_at, None)?;
        }
        if let Some(shipment) = self.shipment()
            && !order.status().has_shipped()
        {
            order.ship(shipment.clone())?;
        }
        if let Some(cancelled_at) = self.cancelled_at()
            && order.status() != OrderStatus::Cancelled
        {
            order.cancel(Cancellation::new(cancelled_at, None)?)?;
        }
        Ok(())
    }

    fn check_total(&self, order: &Order) -> Result<(), Violations> {
        let total = order.total();
        match self.total() {
            Some(stated) if stated.in_currency(total.currency()) != Ok(total) => {
                let message = format!("is {stated}, but the lines and charges come to {total}");
                Err(Violation::new("total_mismatch", message).at("/total").into())
            }
            _ => Ok(()),
        }
    }

    fn has_no_typo(&self) -> Result<(), Violations> {
        let Some(shipment) = self.shipment() else { return Ok(()) };
        Shipment::check_tracking_number(shipment.carrier(), shipment.tracking_number())
            .map_err(|typo| Violations::from(typo).under("/shipment"))
    }

    fn order_subject(&self) -> Subject {
        Subject::of(self.order().order_id())
    }
}

fn require_same_purchase(known: &Order, imported: &Order) -> Outcome<()> {
    let differences = known.differences_from(imported);
    if differences.is_empty() {
        return Ok(());
    }
    let (id, parts) = (known.id(), differences.join(" and "));
    let detail = format!("order {id} already exists, and differs in its {parts}");
    Err(Failure::rejected("already_exists", detail))
}
