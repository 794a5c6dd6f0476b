use ladework_model::prelude::*;
use ladework_values::{Discount, Money, MoneyError, Quantity};

use crate::catalog::Sku;

/// What an item was called when it was sold.
#[value(normalize(trim), chars = 1..=500, example = "Stoneware teapot")]
pub struct ItemName(String);

/// A quantity of one item at one price.
#[value]
pub struct OrderLine {
    /// The item, which need not be in the catalog.
    sku: Sku,
    /// What the buyer saw it called.
    name: Option<ItemName>,
    /// How many.
    quantity: Quantity,
    /// The price of one, before the discount.
    unit_price: Money,
    /// The percentage taken off this line.
    #[input(default)]
    discount_percent: Discount,
}

impl OrderLine {
    /// Quantity times unit price.
    pub fn full_price(&self) -> Result<Money, MoneyError> {
        self.unit_price().times(self.quantity())
    }

    /// The full price less the discount, rounded once, half away from zero.
    pub fn total(&self) -> Result<Money, MoneyError> {
        self.unit_price().times_less(self.quantity(), self.discount_percent())
    }

    pub(super) fn increased(&self, by: Quantity) -> Result<Self, Violations> {
        self.clone().with_quantity(self.quantity().checked_add(by)?)
    }
}
