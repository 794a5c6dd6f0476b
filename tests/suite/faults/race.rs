//! Direct sends against queued commands, on the shop's own orders.

use futures_util::future::join_all;
use ladework_bus::{Caller, Dispatcher, Failure, Options, Payload};
use ladework_store::Database;
use ladework_worker::{Settings, Worker};
use serde_json::{Value, json};

use crate::rig::{Site, on_both};

on_both!(a_send_that_races_the_queue_loses_no_update_and_never_moves_a_status_back);

const ORDERS: u64 = 30;

async fn open(location: &str) -> (Dispatcher, Database) {
    let database = Database::open(location, shop_infrastructure::schema()).await.unwrap();
    (shop_infrastructure::bus(&database).unwrap().dispatcher().clone(), database)
}

fn accept(shop: &Dispatcher, name: &str, order: u64) -> ladework_bus::Accepted {
    let mut payload = match name {
        "PlaceOrder" => json!({
            "currency": "EUR",
            "lines": [{"sku": "TEA", "quantity": 1, "unit_price": "2"}],
            "ship_to": {"line1": "Quay 1", "city": "Cork", "country": "IE"},
        }),
        "IncreaseOrderItemQuantity" => json!({"sku": "TEA", "by": 1}),
        "ShipOrder" => json!({"carrier": "Bicycle", "shipped_at": "2999-01-01T00:00:00Z"}),
        "DeliverOrder" => json!({"delivered_at": "2999-01-02T00:00:00Z"}),
        _ => json!({}),
    };
    payload["order_id"] = order.to_string().into();
    shop.accept(name, Payload::Json(&payload.to_string()), Options::new()).unwrap()
}

async fn ask(shop: &Dispatcher, name: &str, order: u64) -> Value {
    let payload = json!({"order_id": order.to_string()}).to_string();
    let answer = shop.ask(name, Payload::Json(&payload), &Caller::default()).await;
    serde_json::from_str(&answer.unwrap()).unwrap()
}

async fn a_send_that_races_the_queue_loses_no_update_and_never_moves_a_status_back(site: Site) {
    const MORE: &str = "IncreaseOrderItemQuantity";
    let ((till, _), (queued, queue)) =
        (open(&site.elsewhere()).await, open(&site.elsewhere()).await);
    for order in 0..ORDERS {
        till.send(accept(&till, "PlaceOrder", order)).await.unwrap();
        let names = [MORE; 8].into_iter().chain(["PayOrder", "ShipOrder", "DeliverOrder"]);
        till.enqueue_all(names.map(|name| accept(&till, name, order)).collect()).await.unwrap();
    }

    let customer = async |order| {
        let mut done = 0;
        for name in [MORE; 6].into_iter().chain(["PayOrder", "CancelOrder"]) {
            match till.send(accept(&till, name, order)).await {
                Ok(_) => done += 1,
                Err(Failure::Rejected(_)) => {}
                Err(fault) => panic!("{fault}"),
            }
        }
        done
    };
    let mut settings = Settings::default();
    settings.batch = 4;
    let worker = Worker::new(queued, queue).settings(settings);
    let (sent, drained) = tokio::join!(join_all((0..ORDERS).map(customer)), worker.drain());

    let (mut changes, mut invoices) = (0, 0);
    for order in 0..ORDERS {
        let history = ask(&till, "GetOrderHistory", order).await;
        let names: Vec<_> =
            history["events"].as_array().unwrap().iter().map(|it| &it["name"]).collect();
        let increases =
            names[1..].iter().take_while(|it| **it == "OrderItemQuantityIncreased").count();
        let status = match &names[1 + increases..] {
            rest if rest == ["OrderPaid", "OrderShipped", "OrderDelivered"] => "delivered",
            rest if rest == ["OrderPaid", "OrderCancelled"] => "cancelled",
            rest => panic!("order {order} went through {rest:?}"),
        };
        let now = ask(&till, "GetOrder", order).await;
        assert_eq!(
            (&now["status"], &now["lines"][0]["quantity"]),
            (&json!(status), &json!(1 + increases))
        );
        changes += names.len() as u64 - 1;
        invoices += u64::from(status == "delivered");
    }
    assert_eq!(sent.iter().sum::<u64>() + drained.unwrap().done, changes + invoices);
}
