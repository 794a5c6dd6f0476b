use ladework_bus::Json;
use ladework_bus::testing::Scenario;
use serde_json::json;
use shop_application::Shop;
use shop_application::customers::{GetCustomer, RegisterCustomer, UpdateCustomer, VerifyEmail};

use crate::given::{answer, empty_shop, read, refused, with};

fn about_her(fields: Json) -> Json {
    with(json!({"customer_id": "c-1"}), fields)
}

fn register() -> RegisterCustomer {
    read(&about_her(json!({
        "email": " Ada@Example.com", "name": "Ada Lovelace", "phone": "+44 20 7946 0958", "tax_id": "GB123456789",
    })))
}

async fn registered() -> Scenario<Shop> {
    let mut shop = empty_shop();
    assert_eq!(shop.when(register()).await.event_names(), ["CustomerRegistered"]);
    shop
}

async fn profile(shop: &Scenario<Shop>) -> Json {
    answer::<GetCustomer>(shop, about_her(json!({}))).await
}

#[tokio::test]
async fn a_profile_is_normalised_and_shows_no_tax_id() {
    let profile = profile(&registered().await).await;
    assert_eq!(profile["email"], "ada@example.com");
    assert_eq!(profile["phone"], "+442079460958");
    assert_eq!(profile["tax_id"], "[redacted]");
    assert_eq!(profile["is_email_verified"], false);
}

#[tokio::test]
async fn a_customer_registers_once() {
    registered().await.when(register()).await.rejected("already_exists");
}

#[tokio::test]
async fn an_update_keeps_what_is_absent_and_clears_what_is_null() {
    let mut shop = registered().await;
    let before = profile(&shop).await;
    let cleared = json!({"phone": null, "tax_id": null});
    shop.when(read::<UpdateCustomer>(&about_her(cleared.clone()))).await.succeeded();
    assert_eq!(profile(&shop).await, with(before, cleared));
}

#[tokio::test]
async fn null_restores_the_usual_notifications_and_empties_the_addresses() {
    let mut shop = registered().await;
    let before = profile(&shop).await;
    let notifications = json!({"alerts": false, "infos": true, "time": "18:30:00"});
    let addresses = json!([{"line1": "1 Quay Street", "city": "Galway", "country": "IE"}]);
    let set = about_her(json!({"notifications": notifications, "addresses": addresses}));
    shop.when(read::<UpdateCustomer>(&set)).await.succeeded();
    let after = profile(&shop).await;
    assert_eq!(after["notifications"], notifications);
    assert_eq!(after["addresses"][0]["city"], "Galway");

    let clear = about_her(json!({"notifications": null, "addresses": null}));
    shop.when(read::<UpdateCustomer>(&clear)).await.succeeded();
    assert_eq!(profile(&shop).await, before);
}

#[test]
fn the_email_address_cannot_be_cleared() {
    assert_eq!(refused::<UpdateCustomer>(&about_her(json!({"email": null}))), ["/email required"]);
}

#[tokio::test]
async fn a_link_to_the_old_address_does_not_verify_the_new_one() {
    let mut shop = registered().await;
    let verify = |email| read::<VerifyEmail>(&about_her(json!({"email": email})));
    let moved = about_her(json!({"email": "ada@example.org"}));
    shop.when(read::<UpdateCustomer>(&moved)).await.succeeded();

    shop.when(verify("ada@example.com")).await.rejected("other_email");
    assert_eq!(shop.when(verify("ada@example.org")).await.event_names(), ["EmailVerified"]);
    assert_eq!(profile(&shop).await["email_verified_at"], "2025-03-10T12:00:00Z");
}
