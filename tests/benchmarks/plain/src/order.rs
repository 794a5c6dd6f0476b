//! The checks before an order ships.

use chrono::{DateTime, Utc};

use crate::{Result, ShipOrder};

/// An order's whole row. Only the first ten columns are decoded, since the checks need no more.
pub(crate) const ORDER_COLUMNS: &str = "id, version, status, placed_at, ship_to_line1,
    shipping_fee_amount, discount_amount, tax_amount, tax_included, total_amount,
    customer_id, email, ship_to_city, ship_to_country, ship_to_recipient, ship_to_organization,
    ship_to_line2, ship_to_dependent_locality, ship_to_region, ship_to_postal_code,
    ship_to_sorting_code, shipping_fee_currency, discount_currency, tax_currency, coupon_code,
    total_currency, paid_at, payment_method, payment_details, shipment_carrier,
    shipment_tracking_number, shipment_shipped_at, delivered_at, cancelled_at, cancellation_reason";

/// A line's whole row, with the discount in hundredths of a percent. The first four are decoded.
pub(crate) const LINE_COLUMNS: &str = "order_id, quantity, unit_price_amount,
    CAST(round(discount_percent * 100) AS bigint), sku, name, unit_price_currency";

pub(crate) struct Order {
    pub(crate) version: i64,
    pub(crate) status: String,
    pub(crate) placed_at: DateTime<Utc>,
    pub(crate) street: Option<String>,
    pub(crate) shipping_fee: i64,
    pub(crate) discount: i64,
    pub(crate) tax: i64,
    pub(crate) tax_included: bool,
    pub(crate) total: i64,
    /// The sum of the lines that have been added.
    pub(crate) lines: i64,
}

impl Order {
    pub(crate) fn add_line(&mut self, quantity: i64, unit_price: i64, discount: i64) {
        self.lines += (quantity * unit_price * (10_000 - discount) + 5_000) / 10_000;
    }

    pub(crate) fn check(&self, command: &ShipOrder) -> Result<()> {
        let tax = if self.tax_included { 0 } else { self.tax };
        let objection = if self.lines - self.discount + self.shipping_fee + tax != self.total {
            "does not add up"
        } else if self.status != "paid" {
            "is not paid"
        } else if self.street.is_none() {
            "has no address"
        } else if command.shipped_at.date_naive() < self.placed_at.date_naive() {
            "was placed on a later day"
        } else {
            return Ok(());
        };
        Err(format!("order {} {objection}", command.order_id).into())
    }
}
