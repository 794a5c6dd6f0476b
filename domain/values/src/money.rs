//! Sums of money, and the numbers that they are multiplied by.

mod allocation;
mod amount;
mod currency;
mod error;
mod forms;
mod percent;
mod quantity;
mod rounding;
mod signed;
mod unsigned;
mod withdrawn;

pub use self::amount::Amount;
pub use self::currency::Currency;
pub use self::error::MoneyError;
pub use self::percent::{Discount, Percent};
pub use self::quantity::Quantity;
pub use self::rounding::Rounding;
pub use self::signed::SignedMoney;
pub use self::unsigned::Money;
