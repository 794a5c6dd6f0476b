//! Products and warehouses, through the real programs.

use serde_json::{Value, json};

use crate::harness::Shop;

on_both_engines!(a_product_is_added_found_and_changed, the_nearest_warehouse_is_found);

fn usd(amount: &str) -> Value {
    json!({"amount": amount, "currency": "USD"})
}

fn a_product_is_added_found_and_changed(shop: &Shop) {
    let cream = json!({
        "sku": "cream", "title": "crème fraîche", "price": "4.00", "discount_price": "3.25",
        "weight": {"value": "200", "unit": "g"},
        "storage_temperature": {"value": "4", "unit": "celsius"},
        "categories": ["food", "dairy"],
    });
    shop.send("AddProduct", &cream).exits(1).prints("category food does not exist");
    for (id, name) in [("dairy", "Dairy"), ("food", "Food")] {
        shop.send("AddCategory", &json!({"category_id": id, "name": name})).exits(0);
    }
    shop.send("AddProduct", &cream).exits(0);
    shop.send("RemoveCategory", &json!({"category_id": "dairy"}))
        .exits(1)
        .prints("still_referenced");
    for _ in 0..2 {
        shop.send("AddCategory", &json!({"category_id": "toys", "name": "Toys"})).exits(0);
        shop.send("RemoveCategory", &json!({"category_id": "toys"})).exits(0);
    }
    shop.send("AddProduct", &json!({"sku": "cocoa", "title": "Cocoa 100%", "price": 6})).exits(0);

    let product = shop.ask("GetProduct", &json!({"sku": "CREAM"}));
    assert_eq!(product["title"], "Crème fraîche");
    assert_eq!((&product["selling_price"], &product["savings"]), (&usd("3.25"), &usd("0.75")));
    assert_eq!(product["weight"]["value"], "200");
    assert_eq!(product["storage_temperature"]["value"], "4");
    let path = [0, 1].map(|step| product["categories"][step]["name"].clone());
    assert_eq!(path, ["Food", "Dairy"]);

    let found = |filter| {
        let page = shop.ask("ListProducts", &filter);
        page["products"].as_array().unwrap().iter().map(|it| it["sku"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(found(json!({})), ["COCOA", "CREAM"]);
    assert_eq!(found(json!({"search": "FRAÎCHE"})), ["CREAM"]);
    assert_eq!(found(json!({"search": "%"})), ["COCOA"]);
    assert_eq!(found(json!({"max_price": "3.25"})), ["CREAM"]);

    shop.send("UpdateProduct", &json!({"sku": "cream", "discount_price": null})).exits(0);
    assert!(found(json!({"max_price": "3.25"})).is_empty());
}

fn the_nearest_warehouse_is_found(shop: &Shop) {
    for (name, latitude, longitude) in [("Aswan", 24.09, 32.9), ("Alexandria", 31.2001, 29.9187)] {
        let location = json!({"latitude": latitude, "longitude": longitude});
        let warehouse = json!({"warehouse_id": name, "name": name, "location": location});
        shop.send("AddWarehouse", &warehouse).exits(0);
    }
    let nearest = shop.ask("NearestWarehouse", &json!({"latitude": 30.0444, "longitude": 31.2357}));
    assert_eq!((&nearest["name"], &nearest["distance_km"]), (&json!("Alexandria"), &json!(179.98)));
}
