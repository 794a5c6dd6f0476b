//! Figures as replies show them: as a number to compute with, and as text to print.

use finance_domain::{EarningsPerShare, Margin, MarketCap, Millions, PeRatio, Price};
use ladework_model::shape::Kind;
use ladework_model::{
    Describe, Deserializer, Immutable, Input, Output, Reading, Serializer, Shape, Writing, dto,
};
use rust_decimal::Decimal;

/// A decimal that is written as a JSON number, where the toolkit would write text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number(pub Decimal);

impl Output for Number {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        // The float nearest to a decimal of up to 15 digits prints as that decimal.
        let digits = self.0.normalize().to_string();
        match (digits.parse(), digits.parse()) {
            (Ok(whole), _) => to.serialize_i64(whole),
            (_, Ok(nearest)) => to.serialize_f64(nearest),
            _ => self.0.write(to, writing),
        }
    }
}

impl Input for Number {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        Ok(Decimal::read(from, reading)?.map(Self))
    }
}

impl Describe for Number {
    fn shape() -> Shape {
        Shape::new(Kind::Float)
    }
}

impl Immutable for Number {}

/// An amount for one share.
#[dto]
pub struct PriceView {
    /// In cents.
    cent: i64,
    /// In dollars.
    dollar: Number,
    /// Such as $149.64.
    formatted: String,
}

impl From<Price> for PriceView {
    fn from(price: Price) -> Self {
        Self::new(price.get(), Number(price.dollars()), price.formatted())
    }
}

impl From<EarningsPerShare> for PriceView {
    fn from(earnings: EarningsPerShare) -> Self {
        Self::new(earnings.get(), Number(earnings.dollars()), earnings.formatted())
    }
}

/// What all of a company's shares are worth.
#[dto]
pub struct MarketCapView {
    /// In millions of dollars.
    millions: Number,
    /// Such as 2.42T, 204.1B or 172M.
    formatted: String,
}

impl From<MarketCap> for MarketCapView {
    fn from(market_cap: MarketCap) -> Self {
        Self::new(Number(market_cap.get()), market_cap.formatted())
    }
}

/// A line of an income statement.
#[dto]
pub struct MillionsView {
    /// In dollars.
    value: i64,
    /// In millions of dollars.
    millions: Number,
    /// The millions, such as 386,017.
    formatted: String,
}

impl From<Millions> for MillionsView {
    fn from(millions: Millions) -> Self {
        Self::new(millions.dollars(), Number(millions.get()), millions.formatted())
    }
}

/// A profit as a share of revenue.
#[dto]
pub struct MarginView {
    /// As a share of one, to six decimals.
    value: Number,
    /// Such as 43.32%.
    formatted: String,
    /// The revenue.
    top_line: MillionsView,
    /// The profit.
    bottom_line: MillionsView,
}

impl From<Margin> for MarginView {
    fn from(margin: Margin) -> Self {
        let (top, bottom) = (margin.top_line().into(), margin.bottom_line().into());
        Self::new(Number(margin.ratio()), margin.formatted(), top, bottom)
    }
}

/// The latest price over a year's earnings.
#[dto]
pub struct PeRatioView {
    /// To two decimals.
    value: PeRatio,
}

impl From<PeRatio> for PeRatioView {
    fn from(ratio: PeRatio) -> Self {
        Self::new(ratio)
    }
}
