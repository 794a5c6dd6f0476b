use ladework_model::prelude::*;
use ladework_values::{Money, MoneyError, Quantity};

use crate::order::{ItemName, Order};

/// What an invoice line is for.
#[value(normalize(trim), chars = 1..=500, example = "Stoneware teapot")]
pub struct Label(String);

/// One row of an invoice.
#[value]
pub struct InvoiceLine {
    /// What it is for.
    label: Label,
    /// How many.
    quantity: Quantity,
    /// The price of one.
    unit_price: Money,
}

impl InvoiceLine {
    /// Quantity times unit price.
    pub fn total(&self) -> Result<Money, MoneyError> {
        self.unit_price().times(self.quantity())
    }

    /// The order's goods at full price, then its shipping and its added tax, if it has any.
    pub(super) fn all_for(order: &Order) -> Result<Vec<Self>, Violations> {
        let goods = order.lines().iter().map(|line| {
            // A stored name or SKU may show nothing, which makes no label.
            let names = [line.name().map(ItemName::as_str), Some(line.sku().as_str())];
            let label = names.into_iter().flatten().find(|name| Label::new(*name).is_ok());
            let label = label.unwrap_or("Item");
            (label, line.quantity(), line.unit_price())
        });
        let charges = order.charges();
        let added = [("Shipping", charges.shipping_fee()), ("Tax", charges.added_tax())]
            .into_iter()
            .filter(|(_, price)| !price.is_zero())
            .map(|(label, price)| (label, Quantity::one(), price));
        goods
            .chain(added)
            .map(|(label, quantity, price)| Self::new(Label::new(label)?, quantity, price))
            .collect()
    }
}
