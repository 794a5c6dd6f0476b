//! Orders from a plain file: what is stored, what is refused, and the flags.

use std::fs;

use serde_json::json;

use super::sample_text;
use crate::harness::{Shop, sample};

const HEADER: &str = "Order ID,Currency,Order Date,SKU,Qty,Price";

on_both_engines!(the_sample_gives_its_four_orders);

fn the_sample_gives_its_four_orders(shop: &Shop) {
    let ran = shop.run(&["import", "orders", &sample("orders.csv")]);
    ran.exits(0).prints("4 imported, 0 refused, 0 duplicate");
    ran.says(r#""Qty" as quantity"#).says(r#"Columns left: "Gift Note""#);

    for (id, status, total, postal_code, country) in [
        ("W-2001", "paid", "63.90", Some("01067"), "DE"),
        ("W-2002", "paid", "1293.80", Some("69002"), "FR"),
        ("W-2003", "placed", "66.97", Some("00501"), "US"),
        ("W-2004", "paid", "80.50", None, "NA"),
    ] {
        let order = shop.imported(id);
        assert_eq!([&order["status"], &order["total"]["amount"]], [status, total], "{id}");
        assert_eq!(order["ship_to"]["postal_code"].as_str(), postal_code, "{id}");
        assert_eq!(order["ship_to"]["country"], country, "{id}");
    }
}

#[test]
fn an_order_with_a_bad_row_is_refused_whole_and_the_others_go_on() {
    let shop = Shop::sqlite();
    let rows = "1,EUR,,A,1,2.50\n2,EUR,,A,1,2.50\n1,,,B,0,2.50\n3,JPY,,A,1,2.50\n\
                4,EUR,,A,1,2.50\n4,USD,,B,1,2.50\n5,EUR,,A,1,2,50\n";
    shop.import("orders", format!("{HEADER}\n{rows}"), &[])
        .counts(1, 4, 0)
        .says(r#"row 4, column "Qty", value "0": must be at least 1"#)
        .says(r#"row 5, column "Price", value "2.50": "#)
        .says(r#"row 7, column "Currency", value "USD": contradicts "EUR" in row 6"#)
        .says("row 8: has 7 fields where the header has 6");
    assert_eq!(shop.overview()["orders"], 1);
    assert_eq!(shop.imported("2")["status"], "placed");
}

#[test]
fn rejects_are_fixed_and_imported_again_and_hold_no_formula() {
    let shop = Shop::sqlite();
    let file = sample_text("orders.csv").replace("Cast-iron teapot,1,", "=cmd|calc!A0,one,");
    shop.import("orders", file, &["--rejects", "refused.csv"]).counts(3, 1, 0);

    let rejects = fs::read_to_string(shop.path("refused.csv")).unwrap();
    assert_eq!(rejects.lines().count(), 3, "{rejects}");
    assert!(rejects.contains("is not a number") && rejects.contains(",'=cmd"), "{rejects}");

    shop.import("orders", rejects.replace(",one,", ",1,"), &[]).counts(1, 0, 0);
    let order = shop.imported("W-2001");
    assert_eq!([&order["lines"][1]["name"], &order["total"]["amount"]], ["=cmd|calc!A0", "63.90"]);
}

#[test]
fn a_missing_column_is_one_message_and_the_flags_supply_it() {
    let shop = Shop::sqlite();
    let file = "Bestellung,SKU,Qty,Price,Street,Ort,Email\n7,A,2,1.50,Ring 1,Wien,none given\n";
    shop.import("orders", file, &[])
        .exits(1)
        .says("no column for order_id, currency, city (which goes with line1), country")
        .says(r#"are "Bestellung", "SKU", "Qty", "Price", "Street", "Ort", "Email""#);

    let flags = "--map order_id=Bestellung --map city=Ort --set currency=EUR --set country=Austria \
                 --ignore email";
    shop.import("orders", file, &flags.split(' ').collect::<Vec<_>>()).counts(1, 0, 0);
    let order = shop.imported("7");
    assert_eq!(order["total"], json!({"amount": "3.00", "currency": "EUR"}));
    assert_eq!([&order["ship_to"]["city"], &order["ship_to"]["country"]], ["Wien", "AT"]);
}

#[test]
fn an_ambiguous_file_changes_nothing_until_its_flags_settle_it() {
    let shop = Shop::sqlite();
    let file = format!("{HEADER}\n1,EUR,2026-01-20,A,1,2\n2,EUR,01/02/2026 10:00,A,1,1.200\n");
    shop.import("orders", &file, &[]).exits(1).says("--decimal-mark");
    shop.import("orders", &file, &["--decimal-mark", "comma"]).exits(1).says("--date-order");
    assert_eq!(shop.overview()["orders"], 0);

    let flags = ["--decimal-mark=comma", "--date-order=dmy", "--time-zone=Europe/Berlin"];
    shop.import("orders", &file, &flags).counts(2, 0, 0);
    let order = shop.imported("2");
    assert_eq!(
        [&order["placed_at"], &order["total"]["amount"]],
        ["2026-02-01T09:00:00Z", "1200.00"]
    );
}

#[test]
fn only_a_column_that_says_so_is_taken_for_the_order_s_total() {
    let shop = Shop::sqlite();
    let rows = "1,EUR,,A,1,2.00,2.00\n1,,,B,1,3.00,\n";
    let stated = shop.import("orders", format!("{HEADER},Order Total\n{rows}"), &[]);
    stated.counts(0, 1, 0).says("5.00");
    shop.import("orders", format!("{HEADER},Total\n{rows}"), &[]).counts(1, 0, 0);
}

#[test]
fn a_dry_run_reports_as_a_run_would_and_changes_nothing() {
    let shop = Shop::sqlite();
    let file = sample_text("orders.csv");
    shop.import("orders", &file, &["--dry-run"]).counts(4, 0, 0);
    assert!(!shop.path("shop.db").exists());

    shop.import("orders", format!("{HEADER}\nW-2003,EUR,,A,1,2\n"), &[]).counts(1, 0, 0);
    let before = (shop.overview(), shop.stats());
    shop.import("orders", &file, &["--dry-run"]).counts(3, 1, 0).says("already exists");
    assert_eq!((shop.overview(), shop.stats()), before);
    shop.import("orders", &file, &[]).counts(3, 1, 0);
}

#[test]
fn wrong_usage_and_an_unreadable_file_have_their_own_exit_codes() {
    let shop = Shop::sqlite();
    let file = sample_text("orders.csv");
    shop.import("orders", &file, &["--set", "colour=red"]).exits(2).says("sku, quantity");
    shop.import("orders", &file, &["--time-zone", "Mars/Olympus"]).exits(2).says("Mars/Olympus");
    shop.run(&["import", "orders", "absent.csv"]).exits(3).says("absent.csv");
    shop.program(&["import", "orders", "-", "--json"]).input(file).run().counts(4, 0, 0);
}
