//! The reports of Amazon, eBay and Etsy, in their layouts and with made-up orders.

use crate::harness::Shop;

#[test]
fn amazon_s_amounts_are_totals_of_their_lines() {
    let report = "order-id|order-item-id|purchase-date|payments-date|sku|quantity-purchased|currency|\
                  item-price|item-tax|shipping-price|shipping-tax|item-promotion-discount\n\
                  1|11|2026-03-13T09:00:00Z|2026-03-13T09:00:00Z|TEA|4|USD|20.00|2.00|3.00|0.30|-1.00\n\
                  1|12|2026-03-13T09:00:00Z|2026-03-13T09:00:00Z|POT|1|USD|20.00|2.00|3.00|0.30|0\n";
    let (shop, report) = (Shop::sqlite(), report.replace('|', "\t"));
    shop.import("orders", &report, &[]).counts(1, 0, 0).says("Amazon report");
    let order = shop.imported("1");
    assert_eq!([&order["status"], &order["lines"][0]["unit_price"]["amount"]], ["paid", "5.00"]);
    assert_eq!(shop.total_of("1"), "49.60");

    let (shop, in_euros) = (Shop::sqlite(), report.replace("USD", "EUR"));
    shop.import("orders", &in_euros, &[]).counts(0, 1, 0).says("--set tax_included");
    shop.import("orders", &in_euros, &["--set", "tax_included=true"]).counts(1, 0, 0);
    assert_eq!(shop.total_of("1"), "45.00");
}

#[test]
fn ebay_s_summary_rows_and_footer_are_no_lines() {
    let report = "Sales Record Number,Order Number,Item Number,Item Title,Custom Label,Quantity,\
                  Sold For,Shipping And Handling,eBay Collected Tax,Total Price,Sale Date\n\
                  7,1,,,,3,C $25.00,C $5.00,C $3.00,C $33.00,Mar-13-26\n\
                  7,1,9001,Teapot,POT,1,C $15.00,,,,Mar-13-26\n\
                  7,1,9002,Cup,,2,C $5.00,,,,Mar-13-26\n\
                  \n1,record(s) downloaded,\nSeller ID : teashop\n";
    let (shop, flags) = (Shop::sqlite(), ["--set", "currency=CAD"]);
    let short = report.replace("7,1,,,,3,", "7,1,,,,4,");
    shop.import("orders", short, &flags).counts(0, 1, 0).says("other rows have 3");
    let bad = report.replace("Cup,,2,C $5.00", "Cup,,2,C $5.0001");
    shop.import("orders", bad, &flags).counts(0, 1, 0).says(r#"row 4, column "Sold For""#);

    shop.import("orders", report, &flags).counts(1, 0, 0).says("eBay report");
    let order = shop.imported("1");
    assert_eq!([&order["lines"][0]["sku"], &order["lines"][1]["sku"]], ["POT", "9002"]);
    assert_eq!(shop.total_of("1"), "33.00");
}

#[test]
fn etsy_s_items_keep_their_date_shipping_and_tax() {
    let items = "Sale Date,Quantity,Price,Shipping Discount,Order Shipping,Order Sales Tax,Currency,\
                 Date Paid,Order ID,SKU\n\
                 05/20/25,2,6.00,0.00,3.00,1.00,USD,05/21/2025,1,TEA\n\
                 05/20/25,1,4.00,0.00,0,0,USD,05/21/2025,1,CUP\n";
    let shop = Shop::sqlite();
    let discounted = items.replace("6.00,0.00", "6.00,3.00");
    shop.import("orders", discounted, &[]).exits(1).says("shipping_discount=Shipping Discount");
    shop.import("orders", items, &[]).counts(1, 0, 0);
    assert_eq!(shop.imported("1")["placed_at"], "2025-05-20T00:00:00Z");
    assert_eq!(shop.total_of("1"), "20.00");
}
