//! Carriers and their tracking numbers.

mod carrier;
mod check_digit;
mod format;
mod known;
mod tracking_number;

use ladework_model::Violation;

pub use self::carrier::{Carrier, Verification};
pub use self::tracking_number::TrackingNumber;

/// Refuses control characters, which no label can show.
fn printable(text: &str) -> Result<(), Violation> {
    if text.contains(char::is_control) {
        let message = "must not contain control characters";
        return Err(Violation::new("control_character", message));
    }
    Ok(())
}
