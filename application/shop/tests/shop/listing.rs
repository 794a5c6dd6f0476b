use ladework_bus::Json;
use ladework_bus::testing::Scenario;
use serde_json::json;
use shop_application::Shop;
use shop_application::orders::{CancelOrder, ListOrders, OrderSummary, PlaceOrder, SalesByDay};

use crate::given::{answer, empty_shop, no_answer, order, read, refused, usd, with};

/// Orders 1 to 4, around the turn of October in Amsterdam. The third is in yen, the last cancelled.
async fn with_orders() -> Scenario<Shop> {
    let mut shop = empty_shop();
    let yen = json!([{"sku": "tea", "quantity": 1, "unit_price": 7}]);
    for (id, changes) in [
        ("1", json!({"placed_at": "2022-09-30T21:59:59Z", "customer_id": "C1"})),
        ("2", json!({"placed_at": "2022-09-30T22:00:00Z"})),
        ("3", json!({"placed_at": "2022-09-30T23:00:00Z", "currency": "JPY", "lines": yen})),
        ("4", json!({"placed_at": "2022-10-31T23:00:00Z", "customer_id": "C1"})),
    ] {
        shop.when(read::<PlaceOrder>(&with(order(id), changes))).await.succeeded();
    }
    shop.when(read::<CancelOrder>(&json!({"order_id": "4"}))).await.succeeded();
    shop
}

fn ids(page: &Json) -> Vec<&Json> {
    page["orders"].as_array().unwrap().iter().map(|order| &order["order_id"]).collect()
}

#[tokio::test]
async fn orders_are_listed_by_whole_days_in_a_time_zone_and_by_customer() {
    let shop = with_orders().await;
    let october =
        json!({"from": "2022-10-01", "to": "2022-10-31", "time_zone": "Europe/Amsterdam"});
    assert_eq!(ids(&answer::<ListOrders>(&shop, october).await), ["2", "3"]);
    assert_eq!(ids(&answer::<ListOrders>(&shop, json!({"customer_id": "C1"})).await), ["1", "4"]);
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
    let mut shop = empty_shop();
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
    let expected = json!({
        "orders": 4,
        "by_status": {"cancelled": 1, "placed": 3},
        "totals": [{"amount": "7", "currency": "JPY"}, usd("62.61")],
    });
    assert_eq!(answer::<OrderSummary>(&with_orders().await, json!({})).await, expected);
}

#[tokio::test]
async fn a_day_s_sales_leave_out_what_was_cancelled() {
    let shop = with_orders().await;
    let totals = json!([{"amount": "7", "currency": "JPY"}, usd("41.74")]);
    let expected = json!({"days": [{"day": "2022-09-30", "orders": 3, "totals": totals}]});
    assert_eq!(answer::<SalesByDay>(&shop, json!({})).await, expected);
    assert_eq!(
        answer::<SalesByDay>(&shop, json!({"from": "2022-09-30", "to": "2022-09-30"})).await,
        expected
    );
    assert_eq!(
        answer::<SalesByDay>(&shop, json!({"from": "2022-10-01"})).await,
        json!({"days": []})
    );
}
