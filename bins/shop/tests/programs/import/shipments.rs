//! A warehouse's spreadsheet.

use serde_json::json;

use super::sample_text;
use crate::harness::Shop;

fn shop_with_orders() -> Shop {
    let shop = Shop::sqlite();
    shop.import("orders", sample_text("orders.csv"), &[]).counts(4, 0, 0);
    shop
}

#[test]
fn the_sample_ships_three_orders_once() {
    let shop = shop_with_orders();
    let file = sample_text("shipments.csv");
    shop.import("shipments", &file, &["--dry-run"]).counts(3, 0, 0);
    shop.import("shipments", &file, &[]).counts(3, 0, 0);
    shop.import("shipments", &file, &[]).counts(0, 0, 3);

    let shipment = &shop.imported("W-2004")["shipment"];
    let fields = ["carrier", "tracking_number", "shipped_at"].map(|field| &shipment[field]);
    assert_eq!(fields, ["Desert Couriers", "00417", "2026-03-18T00:00:00Z"]);
}

#[test]
fn the_headers_of_other_systems_are_understood() {
    let shop = shop_with_orders();
    let amazon = "order-id\tship-date\tcarrier-name\ttracking-number\nW-2001\t2026-03-16\tAcme\tA1";
    shop.import("shipments", amazon, &[]).counts(1, 0, 0);
    let woo = "order_id,tracking_provider,tracking_number,date_shipped\nW-2002,Acme,A2,17.03.2026";
    shop.import("shipments", woo, &[]).counts(1, 0, 0);
    for (order, number, day) in [("W-2001", "A1", 16), ("W-2002", "A2", 17)] {
        let shipment = &shop.imported(order)["shipment"];
        assert_eq!(shipment["tracking_number"], number);
        assert_eq!(shipment["shipped_at"], format!("2026-03-{day}T00:00:00Z"));
    }
}

#[test]
fn a_shipment_that_cannot_be_is_refused_with_its_row_and_cause() {
    let shop = shop_with_orders();
    let rows = "W-9,Acme,1\nW-2003,Acme,2\nW-2001,UPS,1Z999AA10123456785\n\
                W-2002,USPS,9.40011E+21\nW-2004,Acme,3\nW-2004,Acme,3\nW-2004,Acme,4\n";
    shop.import("shipments", format!("Order,Carrier,Tracking\n{rows}"), &[])
        .counts(1, 5, 1)
        .says(r#"row 2, column "Order", value "W-9": order W-9 does not exist"#)
        .says(r#"row 3, column "Order", value "W-2003": order W-2003 is placed"#)
        .says(r#"row 4, column "Tracking", value "1Z999AA10123456785": has the wrong check digit"#)
        .says(r#"row 5, column "Tracking", value "9.40011E+21": was turned into a rounded number"#)
        .says(r#"row 8, column "Order", value "W-2004": row 6 has the same order_id"#);
}

#[test]
fn a_shipment_that_is_stored_is_a_duplicate_however_it_is_spelled() {
    let shop = shop_with_orders();
    let shipment = json!({
        "order_id": "W-2001",
        "carrier": "FedEx",
        "tracking_number": "AB1",
        "shipped_at": "2026-03-16T15:00:00Z",
    });
    shop.send("ShipOrder", &shipment).exits(0);

    let import = |row| shop.import("shipments", format!("Order,Carrier,Tracking,Date\n{row}"), &[]);
    import("W-2001,fed ex,ab 1,2026-03-16").counts(0, 0, 1);
    import("W-2001,FedEx,AB1,").counts(0, 0, 1);
    import("W-2001,FedEx,AB1,2026-03-17").counts(0, 1, 0);
    import("W-2001,FedEx,AB2,2026-03-16").counts(0, 1, 0).says("is shipped");
}

#[test]
fn an_order_can_ship_on_its_own_day_in_a_zone_where_that_day_starts_before_utc_s() {
    let shop = shop_with_orders();
    let file = "Order,Carrier,Ship Date\nW-2001,Acme,2026-03-13\nW-2002,Acme,2026-03-12\n";
    let zone = ["--time-zone", "Europe/Berlin"];
    shop.import("shipments", file, &zone).counts(1, 1, 0).says("row 3");
    assert_eq!(shop.imported("W-2001")["shipment"]["shipped_at"], "2026-03-13T09:15:00Z");
    shop.import("shipments", file, &zone).counts(0, 1, 1);
}

#[test]
fn the_carrier_is_in_whichever_column_names_one() {
    let shop = shop_with_orders();
    let file = "order-id,carrier-code,carrier-name\nW-2001,DHL,\nW-2002,Other,Acme\nW-2004,Other,";
    shop.import("shipments", file, &[]).counts(3, 0, 0);
    let carriers =
        ["W-2001", "W-2002", "W-2004"].map(|id| shop.imported(id)["shipment"]["carrier"].take());
    assert_eq!(carriers, ["DHL", "Acme", "Other"]);
}

#[test]
fn a_tracking_cell_holds_one_number_or_none() {
    let shop = shop_with_orders();
    let import = |row| shop.import("shipments", format!("Order;Carrier;Tracking\n{row}"), &[]);
    for row in [
        "W-2001;DHL;3318810025 3318810036",
        "W-2001;Acme;A1001, A1002",
        "W-2001;DHL;33188100253318810036",
    ] {
        import(row).counts(0, 1, 0).says("more than one number");
    }
    import("W-2001;DHL;33-1881-0021").counts(0, 1, 0).says("wrong check digit");

    import("W-2001;DHL;33-1881-0025\nW-2002;UPS;n/a\nW-2004;Acme;AB 1234 5678").counts(3, 0, 0);
    let numbers = ["W-2001", "W-2002", "W-2004"]
        .map(|id| shop.imported(id)["shipment"]["tracking_number"].take());
    assert_eq!(numbers, [json!("3318810025"), json!(null), json!("AB12345678")]);
}

#[test]
fn a_remark_is_no_tracking_number() {
    let shop = shop_with_orders();
    let file = "Order,Carrier,Tracking\nW-2001,DHL,will follow";
    shop.import("shipments", file, &[]).counts(1, 0, 0).says("is a remark");
    assert_eq!(shop.imported("W-2001")["shipment"]["tracking_number"], json!(null));
}
