//! Shopify's order export. The layouts of 2020 and of today differ only in columns left unread.

use ladework_tabular::{Kind, Layout, Problem, Record};
use ladework_values::Decimal;

use super::address;

pub(super) const MARKS: &[&str] = &["Name", "Lineitem quantity", "Lineitem price"];

/// `Lineitem discount` is not among them, because `Discount Amount` already counts it.
const COLUMNS: &[(&str, &str)] = &[
    ("order_id", "Name"),
    ("email", "Email"),
    ("financial_status", "Financial Status"),
    ("paid_at", "Paid at"),
    ("fulfillment_status", "Fulfillment Status"),
    ("shipped_at", "Fulfilled at"),
    ("currency", "Currency"),
    ("shipping_fee", "Shipping"),
    ("tax", "Taxes"),
    ("total", "Total"),
    ("coupon_code", "Discount Code"),
    ("discount", "Discount Amount"),
    ("carrier", "Shipping Method"),
    ("placed_at", "Created at"),
    ("quantity", "Lineitem quantity"),
    ("name", "Lineitem name"),
    ("unit_price", "Lineitem price"),
    ("sku", "Lineitem sku"),
    ("recipient", "Shipping Name"),
    ("line1", "Shipping Address1"),
    ("line2", "Shipping Address2"),
    ("organization", "Shipping Company"),
    ("city", "Shipping City"),
    ("postal_code", "Shipping Zip"),
    ("region", "Shipping Province"),
    ("country", "Shipping Country"),
    ("cancelled_at", "Cancelled at"),
];

const SKU_CHARS: usize = 64;

pub(super) fn layout() -> Layout {
    super::orders::layout()
        .extra("financial_status", Kind::Text)
        .extra("fulfillment_status", Kind::Text)
        .only(COLUMNS)
        .one_of(&["total"])
        .one_of(&["placed_at"])
        .one_of(&["sku", "name"])
        .optional("carrier")
        .optional("shipped_at")
        .adjust(adjust)
}

fn adjust(order: &mut Record<'_>) -> Result<(), Problem> {
    for field in ["total", "placed_at"] {
        if order.get(field).is_none() {
            return Err(order.problem(field, "required", "is required"));
        }
    }
    name_lines_without_sku(order);
    address::drop_without_street(order);
    address::complete(order);
    if prices_include_tax(order) == Some(true) {
        order.set("tax_included", "true");
    }
    carry_over_payment(order)?;
    carry_over_fulfillment(order)
}

fn name_lines_without_sku(order: &mut Record<'_>) {
    for line in 0..order.lines() {
        if let (None, Some(name)) = (order.get_in(line, "sku"), order.get_in(line, "name")) {
            let sku: String = name.to_uppercase().chars().take(SKU_CHARS).collect();
            order.set_in(line, "sku", sku);
        }
    }
}

/// No column says so. They do if the order comes to its total without the tax.
fn prices_include_tax(order: &Record<'_>) -> Option<bool> {
    let number = |text: Option<&str>| Decimal::from_str_exact(text.unwrap_or("0")).ok();
    let mut sum = number(order.get("shipping_fee"))?.checked_sub(number(order.get("discount"))?)?;
    for line in 0..order.lines() {
        let price = number(order.get_in(line, "unit_price"))?;
        sum = sum.checked_add(price.checked_mul(number(order.get_in(line, "quantity"))?)?)?;
    }
    Some(!number(order.get("tax"))?.is_zero() && sum == number(order.get("total"))?)
}

fn carry_over_payment(order: &mut Record<'_>) -> Result<(), Problem> {
    match status(order, "financial_status").as_str() {
        "" => {}
        "paid" => fill(order, "paid_at", "placed_at"),
        "refunded" | "partially_refunded" => {
            fill(order, "paid_at", "placed_at");
            if order.get("cancelled_at").is_none() {
                order.warn(
                    "financial_status",
                    "refund_left_out",
                    "the order is imported without its refund",
                );
            }
        }
        "pending" | "authorized" | "partially_paid" | "unpaid" | "voided" | "expired" => {
            order.clear("paid_at");
        }
        _ => return Err(unknown_status(order, "financial_status", "paid, pending or refunded")),
    }
    Ok(())
}

fn carry_over_fulfillment(order: &mut Record<'_>) -> Result<(), Problem> {
    let fulfilled = match status(order, "fulfillment_status").as_str() {
        "" => order.get("shipped_at").is_some(),
        "fulfilled" => true,
        "unfulfilled"
        | "partial"
        | "partially_fulfilled"
        | "restocked"
        | "pending"
        | "scheduled"
        | "on_hold"
        | "in_progress"
        | "not_eligible" => false,
        _ => return Err(unknown_status(order, "fulfillment_status", "fulfilled or unfulfilled")),
    };
    // Shopify allows each of these, and the shop does not.
    let obstacle = [
        (order.get("cancelled_at").is_some(), "it was cancelled"),
        (order.get("paid_at").is_none(), "it is not paid"),
        (order.get("line1").is_none(), "it has no address"),
    ];
    match obstacle.into_iter().find(|(stands, _)| *stands) {
        _ if !fulfilled => order.clear("shipment"),
        Some((_, why)) => {
            let message = format!("the order is imported as not shipped, because {why}");
            order.warn("fulfillment_status", "not_shipped", message);
            order.clear("shipment");
        }
        None => {
            fill(order, "shipped_at", "paid_at");
            if order.get("carrier").is_none() {
                order.set("carrier", "Unknown");
            }
        }
    }
    Ok(())
}

fn status(order: &Record<'_>, field: &str) -> String {
    order.get(field).unwrap_or_default().to_lowercase().replace([' ', '-'], "_")
}

fn unknown_status(order: &Record<'_>, field: &str, examples: &str) -> Problem {
    order.problem(
        field,
        "unknown_status",
        format!("is not a status of Shopify's, such as {examples}"),
    )
}

/// Shopify leaves out the time of some steps that did happen. The step before stands in.
fn fill(order: &mut Record<'_>, field: &str, from: &str) {
    if let (None, Some(time)) = (order.get(field), order.get(from).map(str::to_owned)) {
        order.set(field, time);
    }
}
