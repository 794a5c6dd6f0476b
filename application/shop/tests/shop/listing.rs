use serde_json::json;
use shop_application::orders::{ListOrders, OrderSummary, PlaceOrder};
use shop_application::read_model::{OrderSearch, OrderTally};
use shop_domain::order::OrderStatus::{Paid, Shipped};

use crate::given::{Finds, answer, empty_shop, no_answer, order, read, refused, shop_that, usd};

#[tokio::test]
async fn days_count_whole_in_their_time_zone() {
    let finds = Finds::default();
    let october = json!({
        "status": "paid", "from": "2022-10-01", "to": "2022-10-31", "time_zone": "Europe/Amsterdam",
    });
    answer::<ListOrders>(&shop_that(finds.clone()), october).await;
    let expected = OrderSearch {
        status: Some(Paid),
        placed_from: "2022-10-01T00:00:00+02:00".parse().ok(),
        placed_through: "2022-10-31T23:59:59.999999+01:00".parse().ok(),
        after: None,
        limit: 101,
    };
    assert_eq!(*finds.order_search.lock().unwrap(), Some(expected));
}

#[test]
fn a_list_needs_its_days_in_order_and_a_limit_within_bounds() {
    let reversed = json!({"from": "2022-10-02", "to": "2022-10-01"});
    assert_eq!(refused::<ListOrders>(&reversed), ["/to end_before_start"]);
    assert_eq!(refused::<ListOrders>(&json!({"limit": 0})), ["/limit too_small"]);
    assert_eq!(refused::<ListOrders>(&json!({"limit": 1001})), ["/limit too_large"]);
}

#[tokio::test]
async fn a_page_has_a_cursor_only_if_more_follows() {
    let mut shop = shop_that(Finds::these(["1", "2"]));
    for id in ["1", "2"] {
        shop.when(read::<PlaceOrder>(&order(id))).await.succeeded();
    }
    let first = answer::<ListOrders>(&shop, json!({"limit": 1})).await;
    assert_eq!((first["orders"].as_array().unwrap().len(), &first["next"]), (1, &json!("1")));
    assert_eq!(first["orders"][0]["total"], usd("20.87"));
    assert_eq!(answer::<ListOrders>(&shop, json!({"limit": 2})).await["next"], json!(null));
}

#[tokio::test]
async fn a_cursor_that_no_page_gave_is_invalid_input() {
    assert_eq!(
        no_answer::<ListOrders>(&empty_shop(), json!({"after": "x"})).await,
        "invalid_input"
    );
}

#[tokio::test]
async fn a_summary_has_one_total_for_each_currency() {
    let tally =
        |status, orders, total: &str| OrderTally { status, orders, total: total.parse().unwrap() };
    let tallies =
        vec![tally(Paid, 2, "10 USD"), tally(Shipped, 1, "0.50 USD"), tally(Paid, 4, "7 JPY")];
    let shop = shop_that(Finds { tallies, ..Finds::default() });
    let expected = json!({
        "orders": 7,
        "by_status": {"paid": 6, "shipped": 1},
        "totals": [{"amount": "7", "currency": "JPY"}, usd("10.50")],
    });
    assert_eq!(answer::<OrderSummary>(&shop, json!({})).await, expected);
}
