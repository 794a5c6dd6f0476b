use ladework_model::prelude::*;
use ladework_values::Timestamp;

/// Why an order was called off, in anyone's words.
#[value(normalize(trim), chars = 1..=1000, personal, example = "Ordered twice by mistake")]
pub struct CancellationReason(String);

/// The calling off of an order.
#[value]
pub struct Cancellation {
    /// When.
    at: Timestamp,
    /// Why, if anyone said.
    reason: Option<CancellationReason>,
}
