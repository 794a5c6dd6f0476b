//! A shop on a database of its own, driven with JSON.

use std::time::Duration;

use ladework_bus::{Bus, Caller, Options, Payload};
use ladework_store::testing::Scratch;
use ladework_store::{Database, Keyring};
use ladework_worker::{Settings, Summary, Worker};
use serde_json::{Value, json};
use shop_application::Shop;

pub(crate) struct StoredShop {
    pub(crate) bus: Bus<Shop>,
    pub(crate) database: Database,
}

impl StoredShop {
    pub(crate) async fn on(scratch: &Scratch) -> Self {
        let keys = Keyring::generate_key().unwrap().parse().unwrap();
        let opening =
            Database::open_with_keys(scratch.location(), shop_infrastructure::schema(), keys);
        let database = opening.await.unwrap();
        Self { bus: shop_infrastructure::bus(&database).unwrap(), database }
    }

    /// Queues a command for [`Self::drain`].
    pub(crate) async fn enqueue(&self, name: &str, payload: &Value, options: Options) {
        let (dispatcher, json) = (self.bus.dispatcher(), payload.to_string());
        let command = dispatcher.accept(name, Payload::Json(&json), options).unwrap();
        dispatcher.enqueue(command).await.unwrap();
    }

    /// Runs the queue to its end, with short pauses after a fault.
    pub(crate) async fn drain(&self) -> Summary {
        let mut settings = Settings::default();
        settings.backoff = Duration::from_millis(1);
        let worker = Worker::new(self.bus.dispatcher().clone(), self.database.clone());
        worker.settings(settings).drain().await.unwrap()
    }

    pub(crate) async fn send(&self, name: &str, payload: Value) {
        let (dispatcher, json) = (self.bus.dispatcher(), payload.to_string());
        let command = dispatcher.accept(name, Payload::Json(&json), Options::new()).unwrap();
        dispatcher.send(command).await.unwrap();
    }

    pub(crate) async fn ask(&self, name: &str, payload: Value) -> Value {
        let (json, caller) = (payload.to_string(), Caller::default());
        let answer = self.bus.dispatcher().ask(name, Payload::Json(&json), &caller).await;
        answer.unwrap().parse().unwrap()
    }

    /// Places an order for one item.
    pub(crate) async fn place(&self, id: &str, placed_at: &str, price: &str, currency: &str) {
        let order = json!({
            "order_id": id,
            "currency": currency,
            "placed_at": placed_at,
            "lines": [{"sku": "TEAPOT", "quantity": 1, "unit_price": price}],
            "ship_to": {"line1": "1 Quay Street", "city": "Galway", "country": "IE"},
        });
        self.send("PlaceOrder", order).await;
    }
}
