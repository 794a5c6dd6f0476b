use ladework_bus::Options;
use ladework_store::testing::Scratch;
use ladework_values::Timestamp;
use serde_json::{Value, json};
use shop_application::ReadModel;
use shop_application::read_model::{LateInvoiceSearch, OrderSearch};
use shop_infrastructure::SqlReadModel;

use crate::stored_shop::StoredShop;

ladework_store::on_both_engines! {
    orders_are_filtered_by_status_and_days_and_paged_through_equal_times,
    the_summary_has_one_total_for_each_currency,
    the_read_model_of_the_first_release_still_answers,
    only_sent_invoices_past_their_term_are_late,
    a_title_search_ignores_case_and_has_no_wildcards,
    the_nearest_warehouse_is_found_among_all,
    listing_one_product_and_five_hundred_takes_the_same_statements,
}

/// The `field` of each item in `list`, with spaces between.
fn listed(list: &Value, field: &str) -> String {
    let items = list.as_array().unwrap().iter();
    items.map(|item| item[field].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

async fn with_orders(scratch: &Scratch) -> StoredShop {
    let shop = StoredShop::on(scratch).await;
    shop.place("z", "2025-03-09T23:59:59.999999Z", "1.50", "EUR").await;
    shop.place("a", "2025-03-10T00:00:00Z", "2.25", "EUR").await;
    shop.place("B", "2025-03-10T00:00:00Z", "300", "JPY").await;
    shop.place("c", "2025-03-10T23:59:59.999999Z", "4.00", "EUR").await;
    shop.place("d", "2025-03-11T00:00:00Z", "500", "JPY").await;
    for id in ["a", "d"] {
        shop.send("PayOrder", json!({"order_id": id})).await;
    }
    shop
}

async fn orders_are_filtered_by_status_and_days_and_paged_through_equal_times(scratch: Scratch) {
    let shop = with_orders(&scratch).await;
    let cases = [
        (json!({}), "z B a c d"),
        (json!({"status": "paid"}), "a d"),
        (json!({"from": "2025-03-10", "to": "2025-03-10"}), "B a c"),
        (json!({"status": "placed", "from": "2025-03-10"}), "B c"),
        (json!({"limit": 2}), "z B"),
        (json!({"limit": 2, "after": "B"}), "a c"),
        (json!({"from": "2025-03-10", "after": "a"}), "c d"),
        (json!({"from": "2025-03-11", "after": "z"}), "d"),
    ];
    for (query, expected) in cases {
        let page = shop.ask("ListOrders", query.clone()).await;
        assert_eq!(listed(&page["orders"], "order_id"), expected, "{query}");
    }
}

async fn the_summary_has_one_total_for_each_currency(scratch: Scratch) {
    let expected = json!({
        "orders": 5,
        "by_status": {"paid": 2, "placed": 3},
        "totals": [{"amount": "7.75", "currency": "EUR"}, {"amount": "800", "currency": "JPY"}],
    });
    assert_eq!(with_orders(&scratch).await.ask("OrderSummary", json!({})).await, expected);
}

async fn the_read_model_of_the_first_release_still_answers(scratch: Scratch) {
    let read_model = SqlReadModel::new(with_orders(&scratch).await.database.clone());
    let after = Some(("2025-03-10T00:00:00Z".parse().unwrap(), "Z".parse().unwrap()));
    let search =
        OrderSearch { status: None, placed_from: None, placed_through: None, after, limit: 2 };
    assert_eq!(read_model.orders(&search).await.unwrap(), ["a", "c"].map(|it| it.parse().unwrap()));
    let tallies = read_model.order_tallies().await.unwrap();
    assert_eq!(tallies.iter().map(|it| it.orders).collect::<Vec<_>>(), [1, 1, 2, 1]);
    assert_eq!(read_model.warehouses().await.unwrap(), []);
}

async fn only_sent_invoices_past_their_term_are_late(scratch: Scratch) {
    let shop = StoredShop::on(&scratch).await;
    for id in ["1", "2", "3", "4"] {
        shop.place(id, "2025-03-10T09:00:00Z", "5", "EUR").await;
        shop.send("PayOrder", json!({"order_id": id})).await;
        shop.send("ShipOrder", json!({"order_id": id, "carrier": "DHL"})).await;
    }
    shop.drain().await;
    for (id, status) in [("1", "sent"), ("2", "sent"), ("2", "paid"), ("4", "sent")] {
        shop.send("ChangeInvoiceStatus", json!({"order_id": id, "status": status})).await;
    }

    let read_model = SqlReadModel::new(shop.database.clone());
    let cases = [
        (Timestamp::MAX, None, 9, "1 4"),
        (Timestamp::MAX, None, 1, "1"),
        (Timestamp::MAX, "1".parse().ok(), 9, "4"),
        ("2025-03-10T09:00:00Z".parse().unwrap(), None, 9, ""),
    ];
    for (due_before, after, limit, expected) in cases {
        let search = LateInvoiceSearch { due_before, after, limit };
        let late = read_model.late_invoices(&search).await.unwrap();
        assert_eq!(late.iter().map(ToString::to_string).collect::<Vec<_>>().join(" "), expected);
    }
}

async fn a_title_search_ignores_case_and_has_no_wildcards(scratch: Scratch) {
    let shop = StoredShop::on(&scratch).await;
    let products =
        [("A", "Éclair tin", None), ("B", "100% linen", Some("4.99")), ("C", "Soße jug", None)];
    for (sku, title, offer) in products {
        let product = json!({"sku": sku, "title": title, "price": "9", "discount_price": offer});
        shop.send("AddProduct", product).await;
    }
    let cases = [
        (json!({"search": "éCLAIR"}), "A"),
        (json!({"search": "sosse"}), "C"),
        (json!({"search": "%"}), "B"),
        (json!({"search": "' OR '' = '"}), ""),
        (json!({"search": ""}), "A B C"),
        (json!({"max_price": "4.99"}), "B"),
        (json!({"search": "in", "after": "A"}), "B"),
    ];
    for (query, expected) in cases {
        let page = shop.ask("ListProducts", query.clone()).await;
        assert_eq!(listed(&page["products"], "sku"), expected, "{query}");
    }
}

async fn the_nearest_warehouse_is_found_among_all(scratch: Scratch) {
    let shop = StoredShop::on(&scratch).await;
    let at = |latitude, longitude| json!({"latitude": latitude, "longitude": longitude});
    for (id, location) in [("AKL", at(-36.8, 174.8)), ("SUV", at(-18.1, 178.4))] {
        let warehouse = json!({"warehouse_id": id, "name": "Harbour", "location": location});
        shop.send("AddWarehouse", warehouse).await;
    }
    let nearest = shop.ask("NearestWarehouse", at(-17.0, -179.0)).await;
    assert_eq!(nearest["warehouse_id"], "SUV");
}

async fn listing_one_product_and_five_hundred_takes_the_same_statements(scratch: Scratch) {
    let shop = StoredShop::on(&scratch).await;
    let paths = [["tea", "home", "pots"], ["home", "pots", "tea"]];
    for id in paths[0] {
        shop.send("AddCategory", json!({"category_id": id, "name": id})).await;
    }
    for number in 0..500 {
        let (sku, path) = (format!("P{number:03}"), paths[number % 2]);
        let product = json!({"sku": sku, "title": "Teapot", "price": "9", "categories": path});
        shop.enqueue("AddProduct", &product, Options::new()).await;
    }
    assert_eq!(shop.drain().await.done, 500);

    for limit in [1, 500] {
        let before = shop.database.statements();
        let page = shop.ask("ListProducts", json!({"limit": limit})).await;
        // The products, their paths, and the categories on those.
        assert_eq!(shop.database.statements() - before, 3);

        let products = page["products"].as_array().unwrap();
        assert_eq!(products.len(), limit);
        for (product, path) in products.iter().zip(paths.iter().cycle()) {
            assert_eq!(listed(&product["categories"], "name"), path.join(" "));
        }
    }
}
