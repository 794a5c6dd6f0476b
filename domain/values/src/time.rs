//! Instants, days and runs of days. Nothing here reads a clock.

mod date;
#[cfg(feature = "zones")]
mod range;
mod timestamp;
#[cfg(feature = "zones")]
mod zone;

pub use self::date::{EndDate, StartDate};
#[cfg(feature = "zones")]
pub use self::range::DateRange;
pub use self::timestamp::Timestamp;
#[cfg(feature = "zones")]
pub use self::zone::TimeZone;
