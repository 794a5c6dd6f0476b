use ladework_model::prelude::*;
use ladework_values::{Carrier, Timestamp, TrackingNumber};

use crate::order::Shipment;

/// The label service's own name for a label.
#[value(chars = 1..=256, example = "lbl_8f3a")]
pub struct LabelId(String);

/// A label that has been bought. Its carrier and number are as the service gave them, so that even
/// one that cannot be used is known, and can be voided.
#[dto]
pub struct Label {
    /// What it is voided by.
    label_id: LabelId,
    /// Who takes the parcel.
    carrier: Option<String>,
    /// The carrier's number for it.
    tracking_number: Option<String>,
}

impl Label {
    /// The shipment under this label, or what is wrong with the label.
    pub fn shipment(&self, shipped_at: Timestamp) -> Result<Shipment, String> {
        let (id, carrier, number) = (self.label_id(), self.carrier(), self.tracking_number());
        let bad =
            |part, why: &dyn std::fmt::Display| format!("label {id} has no usable {part}: {why}");
        let carrier = carrier.ok_or_else(|| bad("carrier", &"it is missing"))?;
        let carrier: Carrier = carrier.parse().map_err(|why| bad("carrier", &why))?;
        let number = number.ok_or_else(|| bad("tracking number", &"it is missing"))?;
        let number: TrackingNumber = number.parse().map_err(|why| bad("tracking number", &why))?;
        carrier.verify(&number).map_err(|why| bad("tracking number", &why))?;
        Shipment::new(carrier, Some(number), shipped_at).map_err(|why| bad("shipment", &why))
    }
}
