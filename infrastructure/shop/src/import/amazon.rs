//! Amazon's order reports, in which every amount is its line's total.

use ladework_tabular::{Kind, Layout, Problem, Record};
use ladework_values::Currency;

use super::{address, amounts, orders};

/// Any one of these sets of columns.
pub(super) const MARKS: &[&[&str]] = &[
    &["item-price", "quantity-purchased"],
    &["item-price", "amazon-order-id"],
    &["item-price", "order-item-id", "purchase-date"],
    &["item-price", "asin", "purchase-date"],
];

const COLUMNS: &[(&str, &[&str])] = &[
    ("order_id", &["amazon-order-id"]),
    ("paid_at", &["payments-date"]),
    ("quantity", &["quantity-purchased", "quantity-shipped", "shipped-quantity"]),
    ("sku", &["merchant-sku"]),
];

/// Columns that add to one of the order's charges. Discounts come with either sign.
const PARTS: &[(&str, &[&str])] = &[
    ("shipping_fee", &["gift_wrap_price"]),
    ("tax", &["shipping_tax", "gift_wrap_tax"]),
    ("discount", &["item_promotion_discount", "ship_promotion_discount"]),
];

/// Where prices are shown without tax. Elsewhere the report does not say.
const TAX_ON_TOP: &[&str] = &["USD", "CAD"];

pub(super) fn layout() -> Layout {
    let mut layout = orders::plain().optional("line1").adjust(adjust);
    for setting in ["price_per", "shipping_fee_per", "discount_per", "tax_per"] {
        layout = layout.preset(setting, "line");
    }
    for part in PARTS.iter().flat_map(|(_, parts)| *parts) {
        layout = layout.extra(part, Kind::Number).per_row(part);
    }
    COLUMNS.iter().fold(layout, |layout, (field, headers)| layout.synonyms(field, headers))
}

fn adjust(order: &mut Record<'_>) -> Result<(), Problem> {
    for (charge, parts) in PARTS {
        amounts::add_parts(order, charge, parts);
    }
    address::drop_without_street(order);
    orders::adjust(order)?;
    let currency = order.get("currency").and_then(|code| code.parse::<Currency>().ok());
    let on_top = currency.is_none_or(|currency| TAX_ON_TOP.contains(&currency.code()));
    let is_told = order.get("tax_included").or(order.get("total")).is_some();
    if !on_top && !is_told && order.get("tax").is_some_and(|tax| tax != "0") {
        let message =
            "may be part of the prices or come on top; pass --set tax_included=true or false";
        return Err(order.problem("tax", "ambiguous", message));
    }
    Ok(())
}
