//! Amounts in US dollars, each in the unit that a financial report uses for it.
//!
//! The limits keep every figure within 15 digits, so a JSON reader that uses floats loses nothing.

mod millions;
mod per_share;

pub use self::millions::{MarketCap, Millions};
pub use self::per_share::{EarningsPerShare, Price};
