use ladework_model::Dice;
use ladework_model::prelude::*;
use ladework_values::{Decimal, grouped};
use rust_decimal::RoundingStrategy::MidpointAwayFromZero;

/// A dollar is the sixth decimal of a million.
const DECIMALS: u32 = 6;
const MOST_DOLLARS: i64 = 999_999_999_999_999;

/// Millions of dollars, with fractions down to one dollar. A loss is negative.
#[value(
    copy,
    ordered,
    normalize(Decimal::normalize_assign),
    above = -1_000_000_000,
    below = 1_000_000_000,
    check = Self::is_whole_dollars,
    example = "386017",
    generate = any_millions
)]
pub struct Millions(Decimal);

impl Millions {
    /// In dollars.
    pub fn dollars(self) -> i64 {
        // The rules make this a whole number of at most 15 digits.
        i64::try_from(self.get() * Decimal::from(1_000_000)).unwrap_or_default()
    }

    /// `386,017`, or `-1,876.5`: with every decimal that it has.
    pub fn formatted(self) -> String {
        grouped(self.get(), self.get().scale())
    }

    fn is_whole_dollars(&self) -> Result<(), Violation> {
        whole_dollars(self.get())
    }
}

/// What all of a company's shares are worth, in millions of dollars.
#[value(
    copy,
    ordered,
    normalize(Decimal::normalize_assign),
    range = 0..1_000_000_000,
    check = Self::is_whole_dollars,
    example = "2420000",
    generate = any_market_cap
)]
pub struct MarketCap(Decimal);

impl MarketCap {
    /// `2.42T`, `204.1B` or `172M`, rounded half away from zero.
    ///
    /// The unit is chosen after rounding, so 999,960 is `1.00T` and not `1,000.0B`.
    pub fn formatted(self) -> String {
        let rounded = |unit: i64, decimals| {
            (self.get() / Decimal::from(unit))
                .round_dp_with_strategy(decimals, MidpointAwayFromZero)
        };
        if self.get() < Decimal::ONE {
            format!("{}M", rounded(1, 2).normalize())
        } else if rounded(1, 0) < Decimal::ONE_THOUSAND {
            format!("{}M", rounded(1, 0))
        } else if rounded(1_000, 1) < Decimal::ONE_THOUSAND {
            format!("{}B", grouped(rounded(1_000, 1), 1))
        } else {
            format!("{}T", grouped(rounded(1_000_000, 2), 2))
        }
    }

    fn is_whole_dollars(&self) -> Result<(), Violation> {
        whole_dollars(self.get())
    }
}

fn whole_dollars(millions: Decimal) -> Result<(), Violation> {
    if millions.scale() > DECIMALS {
        let message = "must have at most 6 decimals, which in millions is whole dollars";
        return Err(Violation::new("too_precise", message));
    }
    Ok(())
}

fn any_millions(dice: &mut Dice) -> String {
    Decimal::new(dice.between(-MOST_DOLLARS, MOST_DOLLARS), DECIMALS).to_string()
}

fn any_market_cap(dice: &mut Dice) -> String {
    Decimal::new(dice.between(0, MOST_DOLLARS), DECIMALS).to_string()
}
