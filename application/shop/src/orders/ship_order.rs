use ladework_bus::prelude::*;
use ladework_values::{Carrier, Timestamp, TrackingNumber};
use shop_domain::order::{OrderId, Shipment};

use crate::Shop;

/// Hands a paid order to a carrier. Its invoice follows.
#[command(subject = order_id, check = Self::has_no_typo)]
pub struct ShipOrder {
    /// The order.
    order_id: OrderId,
    /// Who carries it. Any name will do.
    carrier: Carrier,
    /// The carrier's number for the parcel. Its check digit is verified where the scheme is known.
    tracking_number: Option<TrackingNumber>,
    /// When it left. Now, if left out.
    #[input(default = now)]
    shipped_at: Timestamp,
}

impl Handle<ShipOrder> for Shop {
    async fn handle(&self, command: &ShipOrder, work: &mut UnitOfWork) -> Outcome<()> {
        let order = work.load(command.order_id()).await?;
        Ok(order.ship(command.shipment()?)?)
    }
}

impl ShipOrder {
    fn shipment(&self) -> Result<Shipment, Violations> {
        Shipment::new(self.carrier().clone(), self.tracking_number().cloned(), self.shipped_at())
    }

    fn has_no_typo(&self) -> Result<(), Violation> {
        Shipment::check_tracking_number(self.carrier(), self.tracking_number())
    }
}
