//! eBay's orders report.

use ladework_tabular::{Kind, Layout, Problem, Record};

use super::{address, amounts, orders};

pub(super) const MARKS: &[&str] = &["Sales Record Number", "Sold For"];

const COLUMNS: &[(&str, &[&str])] = &[
    ("sku", &["Custom Label", "Item Number"]),
    ("name", &["Item Title"]),
    ("unit_price", &["Sold For"]),
    ("shipping_fee", &["Shipping And Handling", "Postage And Packaging", "Postage And Handling"]),
    ("tax", &["Seller Collected Tax"]),
    ("total", &["Total Price"]),
];

const FOOTER: &[&str] = &["record(s) downloaded", "Seller ID"];

pub(super) fn layout() -> Layout {
    let layout = orders::plain()
        .extra("ebay_collected_tax", Kind::Number)
        .per_row("ebay_collected_tax")
        .preset("price_per", "unit")
        .preset("shipping_fee_per", "order")
        .preset("tax_per", "order")
        .first_filled("sku", &[])
        .remarks(FOOTER)
        .adjust(adjust);
    COLUMNS.iter().fold(layout, |layout, (field, headers)| layout.rename(field, headers))
}

fn adjust(order: &mut Record<'_>) -> Result<(), Problem> {
    amounts::add_parts(order, "tax", &["ebay_collected_tax"]);
    // An order of several items has a row of its own, with their sums and no item.
    let is_summary =
        |&line: &usize| order.get_in(line, "sku").or(order.get_in(line, "name")).is_none();
    if let Some(summary) = (0..order.lines()).find(is_summary).filter(|_| order.lines() > 2) {
        check_summary(order, summary)?;
        for charge in amounts::CHARGES {
            let own = order.get_in(summary, charge).map(str::to_owned);
            if let Some(own) = own {
                order.clear(charge);
                order.set_in(usize::from(summary == 0), charge, own);
            }
        }
        order.remove_line(summary);
    }
    address::drop_without_street(order);
    orders::adjust(order)
}

fn check_summary(order: &Record<'_>, summary: usize) -> Result<(), Problem> {
    let quantity = |line| order.get_in(line, "quantity")?.parse::<u32>().ok().map(u64::from);
    let items: u64 = (0..order.lines()).filter(|&line| line != summary).filter_map(quantity).sum();
    if quantity(summary).is_none_or(|stated| stated == items) {
        return Ok(());
    }
    let message =
        format!("is in a row that names no item, and the order's other rows have {items}");
    Err(order.problem_in(summary, "quantity", "total_mismatch", message))
}
