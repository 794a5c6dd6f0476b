use ladework_model::prelude::*;
use ladework_values::{Decimal, grouped};

/// The price of one share, in cents.
#[value(copy, ordered, range = 0..=1_000_000_000_000_i64, example = 14_964)]
pub struct Price(i64);

/// A year's earnings for one share, in cents. A loss is negative.
#[value(copy, ordered, range = -1_000_000_000_000_i64..=1_000_000_000_000_i64, example = 620)]
pub struct EarningsPerShare(i64);

impl Price {
    /// In dollars.
    pub fn dollars(self) -> Decimal {
        Decimal::new(self.get(), 2)
    }

    /// `$149.64`
    pub fn formatted(self) -> String {
        with_dollar_sign(self.dollars())
    }
}

impl EarningsPerShare {
    /// In dollars.
    pub fn dollars(self) -> Decimal {
        Decimal::new(self.get(), 2)
    }

    /// `$6.20`, or `-$5.60` for a loss.
    pub fn formatted(self) -> String {
        with_dollar_sign(self.dollars())
    }
}

fn with_dollar_sign(dollars: Decimal) -> String {
    let sign = if dollars < Decimal::ZERO { "-" } else { "" };
    format!("{sign}${}", grouped(dollars.abs(), 2))
}
