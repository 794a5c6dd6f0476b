//! Orders, one row per line item.

use ladework_tabular::Layout;
use shop_application::orders::ImportOrder;

use super::ORDER_ID;

const SYNONYMS: &[(&str, &[&str])] = &[
    ("order_id", ORDER_ID),
    ("placed_at", &["Order Date", "Ordered At", "Created At", "Purchase Date", "Placed", "Date"]),
    ("paid_at", &["Paid Date", "Date Paid", "Paid On", "Payment Date"]),
    ("cancelled_at", &["Canceled At", "Cancelled On", "Cancellation Date"]),
    ("currency", &["Currency Code"]),
    ("customer_id", &["Customer Number"]),
    ("email", &["Email Address", "Customer Email", "Buyer Email"]),
    ("sku", &["Product SKU", "Item SKU", "Product Code", "Item Code", "Item Number"]),
    ("sku", &["Article Number", "Part Number", "Product ID"]),
    ("quantity", &["Qty", "Quantity Ordered", "Qty Ordered", "Item Quantity", "Units"]),
    ("unit_price", &["Price Each", "Price Per Unit", "Item Price", "Price"]),
    ("discount_percent", &["Discount Pct", "Discount Percentage", "Line Discount %"]),
    ("discount", &["Discount Amount"]),
    ("shipping_fee", &["Shipping Cost", "Shipping Amount", "Freight", "Postage", "Shipping"]),
    ("tax", &["Tax Amount", "Taxes", "Sales Tax", "VAT"]),
    ("tax_included", &["Taxes Included", "VAT Included"]),
    ("coupon_code", &["Coupon", "Discount Code", "Promo Code"]),
];

/// Each of these may also come after one of the [`ADDRESS_PREFIXES`].
const ADDRESS: &[(&str, &[&str])] = &[
    ("recipient", &["Recipient Name", "Recipient"]),
    ("organization", &["Company", "Organisation"]),
    ("line1", &["Address 1", "Address Line 1", "Street Address", "Street", "Address"]),
    ("line2", &["Address 2", "Address Line 2"]),
    ("city", &["City", "Town"]),
    ("region", &["Region", "State", "Province", "State/Province", "County"]),
    ("postal_code", &["Postal Code", "Zip", "Zip Code", "Postcode", "Zip/Postal Code"]),
    ("country", &["Country", "Country Code"]),
];
const ADDRESS_PREFIXES: &[&str] = &["Shipping", "Ship", "Ship To", "Delivery"];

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
    let mut layout = layout()
        // A carrier beside an order says how it is to go, not that it has gone.
        .without("shipment")
        // A bare `Total` is as often the line's, and a bare `Name` the buyer's.
        .rename("total", &["Order Total", "Grand Total"])
        .rename("name", &names);
    for prefix in ADDRESS_PREFIXES {
        layout = layout.synonyms("recipient", &[&format!("{prefix} Name")]);
        for (field, headers) in ADDRESS {
            for header in *headers {
                layout = layout.synonyms(field, &[&format!("{prefix} {header}")]);
            }
        }
    }
    let synonyms = SYNONYMS.iter().chain(ADDRESS);
    synonyms.fold(layout, |layout, (field, headers)| layout.synonyms(field, headers))
}
