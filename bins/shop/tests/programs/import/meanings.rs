//! Columns that can mean two things: the file settles which, or the import stops and asks.

use std::fs;

use crate::harness::Shop;

/// In euros, on one day.
fn file(columns: &str, rows: &str) -> String {
    let rows: Vec<_> = rows.split(' ').map(|row| format!("EUR,2026-03-13,{row}")).collect();
    format!("Currency,Order Date,Order,SKU,Qty,{columns}\n{}", rows.join("\n"))
}

#[track_caller]
fn comes_to(columns: &str, rows: &str, flags: &[&str], total: &str) {
    let shop = Shop::sqlite();
    shop.import("orders", file(columns, rows), flags).exits(0);
    assert_eq!(shop.total_of("1"), total, "{columns}: {rows}");
}

#[track_caller]
fn stops(columns: &str, rows: &str, column: &str, flag: &str) {
    let shop = Shop::sqlite();
    let ran = shop.import("orders", file(columns, rows), &[]);
    ran.exits(1).says(&format!("\"{column}\"")).says(flag);
    assert_eq!(shop.overview()["orders"], 0);
}

#[test]
fn a_discount_is_a_rate_only_on_evidence() {
    stops("Price,Discount", "1,A,2,50.00,0.1", "Discount", "--set discount_as=fraction");
    stops(
        "Price,Discount %",
        "1,A,2,50.00,0.1",
        "Discount %",
        "--set discount_percent_as=fraction",
    );
    comes_to("Price,Discount", "1,A,2,50.00,0.1", &["--set", "discount_as=fraction"], "90.00");
    stops(
        "Price,Discount",
        "1,A,2,50.00,10 2,B,1,8.00,25",
        "Discount",
        "--set discount_as=percent",
    );
    comes_to("Price,Discount", "1,A,2,50.00,10%", &[], "90.00");
    comes_to("Price,Discount", "1,A,1,50.00,10% 1,B,1,50.00,20%", &[], "85.00");
    comes_to("Price,Discount,Order Total", "1,A,2,50.00,0.1,90.00", &[], "90.00");
    comes_to("Price,Discount,Line Total", "1,A,2,80.00,10,144.00", &[], "144.00");
    comes_to("Price,Discount %,Total", "1,A,2,50.00,0.1,90.00", &[], "90.00");

    comes_to("Price,Discount Amount", "1,A,2,50.00,0.1", &[], "99.90");
    comes_to("Price,Discount", "1,A,2,50.00,0.1 2,A,1,50.00,5.00", &[], "99.90");
    comes_to("Price,Discount,Subtotal", "1,A,2,50.00,5.00,100.00", &[], "95.00");
}

#[test]
fn a_charge_is_summed_over_lines_only_on_evidence() {
    let twins = "1,A,1,30.00,3.00 1,B,1,30.00,3.00";
    comes_to("Price,Tax", &format!("{twins} 2,A,1,30.00,3.00 2,C,1,5.00,0.50"), &[], "66.00");
    comes_to("Price,Line Tax", twins, &[], "66.00");
    comes_to("Price,Tax", twins, &["--set", "tax_per=line"], "66.00");
    comes_to("Price,Postage,Order Total", "1,A,1,30.00,3.00,66.00 1,B,1,30.00,3.00,", &[], "66.00");
    let unexplained = format!("{twins} 2,A,1,30.00,3.00 2,C,1,5.00,4.00");
    stops("Price,Postage", &unexplained, "Postage", "--set shipping_fee_per=line");
    for other in
        ["2,A,1,10.00,1.00", "2,A,1,30.00,3.00 2,C,1,5.00,0", "2,C,1,5.00, 2,A,1,30.00,3.00"]
    {
        stops("Price,Tax", &format!("{twins} {other}"), "Tax", "--set tax_per=line");
    }

    comes_to("Price,Tax", &format!("{twins} 2,A,1,10.00,0.50"), &[], "63.00");
    comes_to("Price,Tax", twins, &[], "63.00");
    comes_to("Price,Tax", "1,A,1,30.00,3.50 1,B,1,5.00,3.50", &[], "38.50");
    comes_to("Price,Postage", "1,A,1,30.00,3.50 1,B,1,5.00,0", &[], "38.50");
    let typo = file("Price,Postage", "1,A,1,30.00,3.00 1,B,1,5.00,4.00 2,A,1,30.00,3.00");
    Shop::sqlite().import("orders", typo, &[]).counts(1, 1, 0).says("--set shipping_fee_per=line");
}

#[test]
fn a_price_is_its_line_s_total_only_on_evidence() {
    comes_to("Item Price", "1,A,3,12.00", &[], "36.00");
    comes_to("Item Price,Order Total", "1,A,3,12.00,12.00", &[], "12.00");
    stops("Price", "1,A,3,12.00 2,A,1,4.00", "Price", "--set price_per=line");
    let odd =
        Shop::sqlite().import("orders", file("Price", "1,A,3,10.00"), &["--set=price_per=line"]);
    odd.counts(0, 1, 0).says("does not divide by its quantity");
    Shop::sqlite().import("orders", file("Price", "1,A,3,1"), &["--set=price_per=x"]).exits(2);
}

#[test]
fn rejects_keep_what_other_rows_had_settled() {
    let shop = Shop::sqlite();
    let rows = "1,A,one,30.00,3.00 1,B,1,30.00,3.00 2,A,1,30.00,3.00 2,C,1,5.00,0.50";
    shop.import("orders", file("Price,Tax", rows), &["--rejects", "refused.csv"]).counts(1, 1, 0);
    let rejects = fs::read_to_string(shop.path("refused.csv")).unwrap();
    shop.import("orders", rejects.replace(",one,", ",1,"), &[]).counts(1, 0, 0);
    assert_eq!(shop.total_of("1"), "66.00");
}

#[test]
fn a_date_or_a_charge_under_an_unknown_header_is_not_left_out_in_silence() {
    stops("Price,Postage Paid", "1,A,1,5.00,2.00", "Postage Paid", "--map \"shipping_fee=");
    for (column, field) in [
        ("VAT Amount", "tax"),
        ("Total GST", "tax"),
        ("S&H", "shipping_fee"),
        ("Disc.", "discount"),
    ] {
        stops(&format!("Price,{column}"), "1,A,1,5.00,2.00", column, &format!("--map \"{field}="));
    }
    comes_to("Price,VAT Number,Total ex VAT", "1,A,1,5.00,123456789,5.00", &[], "5.00");
    comes_to("Price,Postage Paid", "1,A,1,5.00,2.00", &["--ignore", "Postage Paid"], "5.00");
    comes_to("Price,Postage Paid,Tax Rate,Shipping Weight", "1,A,1,5.00,0.00,19,2.5", &[], "5.00");

    let shop = Shop::sqlite();
    let file = "Order,Booked,Paid At,Currency,SKU,Qty,Price\n1,2025-05-20,2025-05-21,EUR,A,1,5";
    shop.import("orders", file, &[]).exits(1).says("--map \"placed_at=Booked\"");
    shop.import("orders", file, &["--ignore", "Booked"]).counts(1, 0, 0);
    assert_eq!(shop.imported("1")["placed_at"], "2025-05-21T00:00:00Z");
}

#[test]
fn a_date_that_stands_for_none_takes_no_step() {
    let shop = Shop::sqlite();
    let rows = "1,A,1,5,1970-01-01,0001-01-01 2,A,1,5,2099-12-31, 3,A,1,5,,1980-01-01";
    let file = file("Price,Paid At,Cancelled At", rows) + "\nEUR,1900-01-01,4,A,1,5,,";
    shop.import("orders", file, &[])
        .counts(1, 3, 0)
        .says("read as empty")
        .says("stands for no date");
    assert_eq!(shop.imported("1")["status"], "placed");
}

#[test]
fn a_mark_in_a_currency_without_fractions_groups_thousands() {
    let shop = Shop::sqlite();
    let file = |row| format!("Order;Currency;SKU;Qty;Price\n{row}");
    for (id, row, total) in [("1", "1;KRW;A;1;12,000", "12000"), ("2", "2;CLP;A;1;9.990", "9990")] {
        shop.import("orders", file(row), &[]).counts(1, 0, 0);
        assert_eq!(shop.total_of(id), total);
    }
    shop.import("orders", file("3;JPY;A;1;800.000"), &[]).exits(1).says("--decimal-mark");
}
