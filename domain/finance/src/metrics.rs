//! Ratios between figures.

use ladework_model::Dice;
use ladework_model::prelude::*;
use ladework_values::{Decimal, Percent};
use rust_decimal::RoundingStrategy::MidpointAwayFromZero;

use crate::{EarningsPerShare, Millions, Price};

/// The share of revenue that is left as some kind of profit.
#[value(copy, check = Self::has_revenue)]
pub struct Margin {
    /// The revenue.
    top_line: Millions,
    /// The profit, or the loss.
    bottom_line: Millions,
}

impl Margin {
    /// `None` unless there is revenue: on zero it is undefined, and below zero its sign would lie.
    pub fn of(revenue: Millions, profit: Millions) -> Option<Self> {
        Self::new(revenue, profit).ok()
    }

    /// As a percentage.
    pub fn percent(self) -> Percent {
        // Revenue is at least a dollar and profit has at most 15 digits, so there always is one.
        Percent::of(self.bottom_line().get(), self.top_line().get()).unwrap_or_default()
    }

    /// As a share of one, to six decimals: 0.433222.
    pub fn ratio(self) -> Decimal {
        self.percent().ratio().round_dp_with_strategy(6, MidpointAwayFromZero)
    }

    /// `43.32%`
    pub fn formatted(self) -> String {
        self.percent().formatted()
    }

    fn has_revenue(&self) -> Result<(), Violation> {
        if self.top_line().get() <= Decimal::ZERO {
            return Err(Violation::new("too_small", "must be more than 0").at("/top_line"));
        }
        Ok(())
    }
}

/// A share's price over its earnings, to two decimals.
#[value(
    copy,
    ordered,
    normalize(self::to_two_decimals),
    range = 0..=1_000_000_000_000_i64,
    example = "24.14",
    generate = any_pe_ratio
)]
pub struct PeRatio(Decimal);

impl PeRatio {
    /// `None` without positive earnings.
    pub fn of(price: Price, earnings: EarningsPerShare) -> Option<Self> {
        let earnings = Some(earnings.dollars()).filter(|dollars| *dollars > Decimal::ZERO)?;
        Self::new(price.dollars().checked_div(earnings)?).ok()
    }
}

fn to_two_decimals(ratio: &mut Decimal) {
    *ratio = ratio.round_dp_with_strategy(2, MidpointAwayFromZero);
    ratio.rescale(2);
}

fn any_pe_ratio(dice: &mut Dice) -> String {
    Decimal::new(dice.between(0, 100_000_000_000_000), 2).to_string()
}
