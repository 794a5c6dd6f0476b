use ladework_model::prelude::*;
use ladework_values::{Carrier, Timestamp, TrackingNumber};

/// The handing of an order to a carrier.
#[value]
pub struct Shipment {
    /// Who carries it.
    carrier: Carrier,
    /// The carrier's number for the parcel.
    tracking_number: Option<TrackingNumber>,
    /// When it left.
    shipped_at: Timestamp,
}

impl Shipment {
    /// Refuses a number that has one of the carrier's shapes but fits none of their check digits.
    ///
    /// Commands call this. It is no rule of the value, because a shipment that was accepted as
    /// unverified must still load after a later release has learnt its number's shape.
    pub fn check_tracking_number(
        carrier: &Carrier,
        number: Option<&TrackingNumber>,
    ) -> Result<(), Violation> {
        let Some(number) = number else { return Ok(()) };
        carrier.verify(number).map(drop).map_err(|typo| typo.at("/tracking_number"))
    }

    /// The carrier's page for this parcel, if the carrier is known.
    pub fn tracking_url(&self) -> Option<String> {
        self.carrier().tracking_url(self.tracking_number()?)
    }
}
