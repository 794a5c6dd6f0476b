use ladework_bus::Json;
use ladework_bus::testing::Scenario;
use serde_json::json;
use shop_application::Shop;
use shop_application::catalog::{AddCategory, AddProduct, GetProduct, ListProducts, UpdateProduct};
use shop_application::warehouses::{AddWarehouse, NearestWarehouse};

use crate::given::{answer, empty_shop, no_answer, places, read, usd, with};

fn teapot(changes: Json) -> AddProduct {
    let teapot = json!({
        "sku": "teapot", "title": "stoneware teapot", "price": "30", "discount_price": "24.50",
        "weight": {"value": "0.8", "unit": "kg"}, "categories": ["kitchen", "brewing"],
    });
    read(&with(teapot, changes))
}

async fn with_teapot() -> Scenario<Shop> {
    let mut shop = empty_shop();
    for (id, name) in [("brewing", "Brewing"), ("kitchen", "Kitchen")] {
        shop.when(read::<AddCategory>(&json!({"category_id": id, "name": name}))).await.succeeded();
    }
    assert_eq!(shop.when(teapot(json!({}))).await.event_names(), ["ProductAdded"]);
    shop
}

async fn shown(shop: &Scenario<Shop>) -> Json {
    answer::<GetProduct>(shop, json!({"sku": "TEAPOT"})).await
}

#[tokio::test]
async fn a_product_shows_its_savings_and_its_path_in_order() {
    let product = shown(&with_teapot().await).await;
    assert_eq!(product["title"], "Stoneware teapot");
    assert_eq!((&product["selling_price"], &product["savings"]), (&usd("24.50"), &usd("5.50")));
    let path = json!([
        {"category_id": "kitchen", "name": "Kitchen"},
        {"category_id": "brewing", "name": "Brewing"},
    ]);
    assert_eq!(product["categories"], path);
}

#[tokio::test]
async fn a_product_is_filed_only_under_categories_that_exist() {
    let then = empty_shop().when(teapot(json!({}))).await;
    assert_eq!(then.rejected("not_found").detail(), "category kitchen does not exist");
    let refile = read::<UpdateProduct>(&json!({"sku": "teapot", "categories": ["garden"]}));
    with_teapot().await.when(refile).await.rejected("not_found");
}

#[tokio::test]
async fn a_price_finer_than_a_cent_is_refused() {
    let then = empty_shop().when(teapot(json!({"price": "30.001"}))).await;
    assert_eq!(places(then.rejected("invalid_input").violations()), ["/price too_precise"]);
}

#[tokio::test]
async fn null_ends_an_offer_and_the_rest_is_kept() {
    let mut shop = with_teapot().await;
    let before = shown(&shop).await;
    let end_offer = read::<UpdateProduct>(&json!({"sku": "teapot", "discount_price": null}));
    assert_eq!(shop.when(end_offer).await.event_names(), ["ProductRepriced"]);
    let full_price =
        json!({"discount_price": null, "selling_price": usd("30.00"), "savings": usd("0.00")});
    assert_eq!(shown(&shop).await, with(before, full_price));
}

#[tokio::test]
async fn a_price_cannot_drop_below_the_offer_that_is_kept() {
    let cheaper = read::<UpdateProduct>(&json!({"sku": "teapot", "price": "20"}));
    let then = with_teapot().await.when(cheaper).await;
    assert_eq!(places(then.rejected("invalid_input").violations()), ["/discount_price too_large"]);
}

#[tokio::test]
async fn products_are_searched_in_any_case_and_by_their_selling_price() {
    let shop = with_teapot().await;
    let page = answer::<ListProducts>(&shop, json!({"search": " WARE tea", "max_price": 25})).await;
    assert_eq!(page, json!({"products": [shown(&shop).await], "next": null}));
    for other in [json!({"search": "kettle"}), json!({"max_price": "24.49"})] {
        assert_eq!(answer::<ListProducts>(&shop, other).await["products"], json!([]));
    }
}

#[tokio::test]
async fn the_nearest_warehouse_need_not_be_the_nearest_in_latitude() {
    let mut shop = empty_shop();
    for (name, latitude, longitude) in [("Far", 0.1, 60.0), ("Near", 20.0, 0.0), ("Mid", 3.0, 40.0)]
    {
        let location = json!({"latitude": latitude, "longitude": longitude});
        let add = json!({"warehouse_id": name, "name": name, "location": location});
        shop.when(read::<AddWarehouse>(&add)).await.succeeded();
    }
    let nearest = answer::<NearestWarehouse>(&shop, json!({"latitude": 0, "longitude": 0})).await;
    assert_eq!(nearest["name"], "Near");
}

#[tokio::test]
async fn the_nearest_warehouse_comes_with_its_distance() {
    let cairo = json!({"latitude": 30.0444, "longitude": 31.2357});
    assert_eq!(no_answer::<NearestWarehouse>(&empty_shop(), cairo.clone()).await, "not_found");

    let mut shop = empty_shop();
    for (name, latitude, longitude) in [("Aswan", 24.09, 32.9), ("Alexandria", 31.2001, 29.9187)] {
        let location = json!({"latitude": latitude, "longitude": longitude});
        let add = json!({"warehouse_id": name, "name": name, "location": location});
        shop.when(read::<AddWarehouse>(&add)).await.succeeded();
    }
    let nearest = answer::<NearestWarehouse>(&shop, cairo).await;
    assert_eq!((&nearest["name"], &nearest["distance_km"]), (&json!("Alexandria"), &json!(179.98)));
}
