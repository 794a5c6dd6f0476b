//! The steps of an order, from placed to delivered or cancelled.

use ladework_model::status;
use ladework_values::Timestamp;

use super::{
    Cancellation, Order, OrderCancelled, OrderDelivered, OrderError, OrderPaid, OrderShipped,
    Payment, Shipment,
};

status! {
    /// How far an order has come.
    pub enum Progress as OrderStatus {
        start Placed;
        /// The buyer has paid the total.
        pay: Placed => Paid { paid_at: Timestamp, payment: Option<Payment> },
        /// A carrier has the goods.
        ship: Paid => Shipped { paid_at, payment, shipment: Shipment },
        /// The goods have arrived.
        deliver: Shipped => Delivered { paid_at, payment, shipment, delivered_at: Timestamp },
        /// The order is called off before it ships. If it was paid, that stays on record.
        cancel: Placed | Paid => Cancelled { paid_at, payment, cancellation: Cancellation },
    }
}

impl OrderStatus {
    /// Whether the goods have left the warehouse.
    pub fn has_shipped(self) -> bool {
        matches!(self, Self::Shipped | Self::Delivered)
    }
}

impl Order {
    /// Records that the total was paid.
    pub fn pay(&mut self, paid_at: Timestamp, payment: Option<Payment>) -> Result<(), OrderError> {
        self.progress.pay(paid_at, payment).map_err(|error| error.about(&self.id))?;
        self.events.record(OrderPaid::new(self.id.clone(), self.total, paid_at));
        Ok(())
    }

    /// Hands a paid order to a carrier. It needs an address.
    pub fn ship(&mut self, shipment: Shipment) -> Result<(), OrderError> {
        if self.status().can_ship() {
            self.require_ready_for(&shipment)?;
        }
        self.progress.ship(shipment.clone()).map_err(|error| error.about(&self.id))?;
        self.events.record(OrderShipped::new(self.id.clone(), shipment));
        Ok(())
    }

    /// Records that a shipped order has arrived.
    pub fn deliver(&mut self, delivered_at: Timestamp) -> Result<(), OrderError> {
        self.progress.deliver(delivered_at).map_err(|error| error.about(&self.id))?;
        self.events.record(OrderDelivered::new(self.id.clone(), delivered_at));
        Ok(())
    }

    /// Calls off an order that has not shipped.
    pub fn cancel(&mut self, cancellation: Cancellation) -> Result<(), OrderError> {
        let (reason, at) = (cancellation.reason().cloned(), cancellation.at());
        self.progress.cancel(cancellation).map_err(|error| error.about(&self.id))?;
        self.events.record(OrderCancelled::new(self.id.clone(), reason, at));
        Ok(())
    }

    fn require_ready_for(&self, shipment: &Shipment) -> Result<(), OrderError> {
        if self.ship_to.is_none() {
            return Err(OrderError::NoAddress(self.id.clone()));
        }
        // Days, not instants: a warehouse often knows only the date, which reads as midnight.
        let (placed_on, shipped_on) = (self.placed_at.date(), shipment.shipped_at().date());
        if shipped_on < placed_on {
            let id = self.id.clone();
            return Err(OrderError::ShippedBeforePlaced { id, placed_on, shipped_on });
        }
        Ok(())
    }
}
