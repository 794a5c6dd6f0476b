//! Orders, one row per line item.

use ladework_tabular::{ImportError, Kind, Layout, Problem, Record, Study};
use shop_application::orders::ImportOrder;

use super::{ORDER_ID, address, amounts, evidence, unread};

const SYNONYMS: &[(&str, &[&str])] = &[
    ("order_id", ORDER_ID),
    ("placed_at", &["Order Date", "Ordered At", "Created At", "Purchase Date", "Placed", "Date"]),
    ("placed_at", &["Sale Date", "Date Ordered", "Date Placed", "Placed On", "Ordered On"]),
    ("placed_at", &["Date Sold", "Sold On", "Date Created", "Created Date", "Order Time"]),
    ("paid_at", &["Paid Date", "Date Paid", "Paid On", "Payment Date", "Paid On Date"]),
    ("cancelled_at", &["Canceled At", "Cancelled On", "Cancellation Date"]),
    ("currency", &["Currency Code"]),
    ("customer_id", &["Customer Number"]),
    ("email", &["Email Address", "Customer Email", "Buyer Email"]),
    ("sku", &["Product SKU", "Item SKU", "Product Code", "Item Code", "Item Number"]),
    ("sku", &["Article Number", "Part Number", "Product ID"]),
    ("quantity", &["Qty", "Quantity Ordered", "Qty Ordered", "Item Quantity", "Units"]),
    ("unit_price", &["Price Each", "Price Per Unit", "Item Price", "Price"]),
    ("discount_percent", &["Discount Pct", "Discount Percentage", "Line Discount %"]),
    ("discount_percent", &["Discount Rate"]),
    ("discount", &["Discount Amount", "Order Discount", "Discount Total", "Total Discount"]),
    ("discount", &["Line Discount", "Item Discount"]),
    ("shipping_fee", &["Shipping Cost", "Shipping Amount", "Freight", "Postage", "Shipping"]),
    ("shipping_fee", &["Order Shipping", "Shipping Price", "Shipping Charge", "Shipping Total"]),
    ("shipping_fee", &["Shipping And Handling", "Delivery Fee", "Delivery Charge"]),
    ("tax", &["Tax Amount", "Taxes", "Sales Tax", "VAT", "Order Sales Tax", "Order Tax"]),
    ("tax", &["Tax Total", "Total Tax", "Line Tax", "Item Tax"]),
    ("tax_included", &["Taxes Included", "VAT Included"]),
    ("coupon_code", &["Coupon", "Discount Code", "Promo Code"]),
];

/// What every file of orders has in common.
pub(super) fn layout() -> Layout {
    Layout::of::<ImportOrder>()
        .subject("order_id")
        .currency("currency")
        .duplicate_if_reply(|reply| reply["changed"] == false)
}

/// A file from no particular system.
pub(super) fn plain() -> Layout {
    let names = ["Product Name", "Product", "Item Name", "Item", "Description", "Title", "Name"];
    let layout = address::columns(layout())
        // A carrier beside an order says how it is to go, not that it has gone.
        .without("shipment")
        // A bare `Total` is as often the line's, and a bare `Name` the buyer's.
        .rename("total", &["Order Total", "Grand Total"])
        .rename("name", &names)
        // Only some systems take it off the shipping fee themselves, so it is read only if asked.
        .extra("shipping_discount", Kind::Number)
        .rename("shipping_discount", &[])
        .study(study)
        .adjust(adjust);
    let layout = amounts::columns(layout);
    SYNONYMS.iter().fold(layout, |layout, (field, headers)| layout.synonyms(field, headers))
}

fn study(file: &mut Study<'_>) -> Result<(), ImportError> {
    unread::check(file)?;
    evidence::settle(file)
}

pub(super) fn adjust(order: &mut Record<'_>) -> Result<(), Problem> {
    address::complete(order);
    check_dates(order)?;
    amounts::convert(order)
}

fn check_dates(order: &mut Record<'_>) -> Result<(), Problem> {
    let steps = ["paid_at", "cancelled_at"];
    let year = |field| order.get(field)?.get(..4)?.parse::<u16>().ok();
    let earliest = year("placed_at").map_or(1971, |placed| placed.saturating_sub(1));
    for step in steps {
        if year(step).is_some_and(|year| !(earliest..2099).contains(&year)) {
            let message =
                "is years from the order's own date; if it stands for none, empty the cell";
            return Err(order.problem(step, "placeholder_date", message));
        }
    }
    // Else it would be placed now, long after it was paid.
    let first_step = steps.iter().find_map(|step| order.get(step)).map(str::to_owned);
    if let (None, Some(time)) = (order.get("placed_at"), first_step) {
        if order.column("placed_at").is_some() {
            order.warn("placed_at", "date_assumed", format!("is empty, and is taken as {time}"));
        }
        order.set("placed_at", time);
    }
    Ok(())
}
