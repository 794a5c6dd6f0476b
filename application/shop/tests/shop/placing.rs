use serde_json::json;
use shop_application::orders::{GetOrder, IncreaseOrderItemQuantity, PlaceOrder};

use crate::given::{
    answer, empty_shop, order, paid_order, placed_order, places, read, refused, usd, with,
};

#[tokio::test]
async fn placing_an_order_replies_with_its_total() {
    let charges = json!({"shipping_fee": "4.50", "discount": 2, "tax": 1.1});
    let then = empty_shop().when(read::<PlaceOrder>(&with(order("1"), charges))).await;
    assert_eq!(then.succeeded().total().to_string(), "24.47 USD");
    assert_eq!(then.event_names(), ["OrderPlaced"]);
}

#[tokio::test]
async fn an_order_number_is_used_once() {
    let then = placed_order().await.when(read::<PlaceOrder>(&order(" 1 "))).await;
    assert_eq!(then.rejected("already_exists").detail(), "order 1 already exists");
}

#[test]
fn every_problem_of_an_order_is_reported_at_once() {
    let payload = json!({
        "order_id": "1",
        "lines": [
            {"sku": "tea", "quantity": "two", "unit_price": "3.14"},
            {"sku": "cup", "quantity": 1, "unit_price": "-2.29"},
        ],
        "email": "not an address",
    });
    let expected = [
        "/lines/0/quantity wrong_type",
        "/lines/1/unit_price too_small",
        "/email invalid_email",
        "/currency required",
    ];
    assert_eq!(refused::<PlaceOrder>(&payload), expected);
}

#[test]
fn an_amount_finer_than_its_currency_is_refused_under_the_name_that_was_sent() {
    let in_yen = with(order("1"), json!({"currency": "JPY", "shippingFee": "0.5"}));
    let expected = [
        "/lines/0/unit_price too_precise",
        "/lines/1/unit_price too_precise",
        "/shippingFee too_precise",
    ];
    assert_eq!(refused::<PlaceOrder>(&in_yen), expected);
}

#[test]
fn whatever_may_be_left_out_may_be_null() {
    let nulls = json!({
        "lines": [{"sku": "tea", "quantity": 1, "unit_price": 1, "name": null, "discount_percent": null}],
        "customer_id": null, "email": null, "ship_to": null, "shipping_fee": null, "discount": null,
        "tax": null, "tax_included": null, "coupon_code": null, "placed_at": null,
    });
    let bare = json!({
        "order_id": "1", "currency": "USD", "lines": [{"sku": "tea", "quantity": 1, "unit_price": 1}],
    });
    assert_eq!(read::<PlaceOrder>(&with(bare.clone(), nulls)), read(&bare));
}

#[tokio::test]
async fn a_discount_past_the_total_is_invalid_input() {
    let command = read::<PlaceOrder>(&with(order("1"), json!({"discount": "20.88"})));
    let then = empty_shop().when(command).await;
    assert_eq!(places(then.rejected("invalid_input").violations()), ["/discount too_large"]);
}

#[tokio::test]
async fn a_quantity_grows_only_while_the_order_is_placed() {
    let more = read::<IncreaseOrderItemQuantity>(&json!({"order_id": "1", "sku": "cup", "by": 2}));
    let mut shop = placed_order().await;
    assert_eq!(shop.when(more.clone()).await.succeeded().total().to_string(), "25.45 USD");
    let line = &answer::<GetOrder>(&shop, json!({"order_id": "1"})).await["lines"][1];
    assert_eq!((&line["quantity"], &line["total"]), (&json!(7), &usd("16.03")));

    paid_order().await.when(more).await.rejected("illegal_transition");
}
