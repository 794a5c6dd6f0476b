//! 500 orders compete for too little stock, while workers are killed and the service misbehaves.

use std::collections::BTreeMap;
use std::time::Duration;

use fastrand::Rng;
use ladework_store::{Database, Row};
use serde_json::json;

use super::service::{Conduct, Service};
use super::worker;
use crate::harness::{Shop, block_on, line, new_order};

on_both_engines! { nothing_is_oversold_and_every_label_is_accounted_for }

const ORDERS: u32 = 500;
const SKUS: [&str; 5] = ["A", "B", "C", "D", "E"];
/// Of each SKU. The orders want about 400.
const STOCK: i64 = 280;
const KILLS: u32 = 12;

fn nothing_is_oversold_and_every_label_is_accounted_for(shop: &Shop) {
    let mut rng = Rng::with_seed(16);
    let mut moods = rng.fork();
    let service = Service::start(move |_| match moods.u32(..100) {
        ..10 => Conduct::Drop,
        10..13 => Conduct::Decline(429, "Retry-After: 1\r\n", ""),
        13..18 => Conduct::Decline(502, "", "<html>"),
        18..22 => Conduct::Answer(150),
        _ => Conduct::Answer(moods.u64(..25)),
    });
    shop.write("paid.jsonl", paid_orders(&mut rng));
    shop.drain(&["paid.jsonl"]).exits(0).has(&json!({"rejected": 0}));
    let to_all = |command, orders: &mut dyn Iterator<Item = String>| {
        shop.write(
            "next.jsonl",
            orders.map(|id| line(command, &json!({"order_id": id}))).collect::<String>(),
        );
        shop.run(&["enqueue", "next.jsonl", "--again"]).exits(0);
    };

    let start = || worker(shop, &service, &["--lease", "1s", "--attempts", "8"]).start();
    let mut workers = [start(), start(), start()];
    to_all("FulfilOrder", &mut (0..ORDERS).map(|id| id.to_string()));
    for _ in 0..KILLS {
        std::thread::sleep(Duration::from_millis(rng.u64(100..700)));
        workers[rng.usize(..3)] = start();
        to_all("CancelOrder", &mut (0..8).map(|_| rng.u32(..ORDERS).to_string()));
    }
    loop {
        worker(shop, &service, &["--drain", "--lease", "1s"]).run().exits(0);
        let stuck = shop.ask("ListStuckFulfilments", &json!({}))["fulfilments"].take();
        let stuck = stuck.as_array().unwrap();
        if stuck.is_empty() {
            break;
        }
        to_all(
            "ResumeFulfilment",
            &mut stuck.iter().map(|it| it["order_id"].as_str().unwrap().to_owned()),
        );
    }
    drop(workers);
    assert_eq!(shop.stats()["dead"], 0);
    block_on(async { check(&shop.database().await, &service).await });
}

fn paid_orders(rng: &mut Rng) -> String {
    let mut lines: Vec<_> =
        SKUS.iter().map(|sku| line("AddStock", &json!({"sku": sku, "quantity": STOCK}))).collect();
    for id in (0..ORDERS).map(|id| id.to_string()) {
        let (mut order, items) = (new_order(&id), rng.u32(1..=3));
        let item = |_| json!({"sku": SKUS[rng.usize(..5)], "quantity": rng.u32(1..=3), "unit_price": "1.00"});
        order["lines"] = (0..items).map(item).collect();
        lines.extend([line("PlaceOrder", &order), line("PayOrder", &json!({"order_id": id}))]);
    }
    lines.concat()
}

async fn check(database: &Database, service: &Service) {
    let rows = async |sql| database.query(sql, &[]).await.unwrap();
    let texts = |row: &Row| (row.get::<String>(0).unwrap(), row.get::<String>(1).unwrap());
    let shipped =
        rows("SELECT shipment_tracking_number, id FROM orders WHERE status = 'shipped'").await;
    let steps = rows("SELECT step || ' ' || status, count(*) || '' FROM fulfilments JOIN orders USING (id) GROUP BY 1").await;
    let stocks = "SELECT available, reserved, (SELECT sum(quantity) FROM order_lines JOIN orders ON id = order_id
                                               WHERE status = 'shipped' AND order_lines.sku = stocks.sku) FROM stocks";
    for stock in rows(stocks).await {
        let [available, reserved, sold] = [0, 1, 2].map(|column| stock.get::<i64>(column).unwrap());
        assert!(available >= 0 && reserved == 0 && available + sold == STOCK, "{stock:?}");
    }
    let steps: BTreeMap<_, _> = steps.iter().map(texts).collect();
    assert_eq!(
        steps.keys().collect::<Vec<_>>(),
        ["failed cancelled", "failed paid", "shipped shipped"]
    );

    let books = service.books();
    let live = books
        .labels
        .iter()
        .filter(|(_, (_, live))| *live)
        .map(|(id, (order, _))| (id.clone(), order.clone()));
    assert_eq!(live.collect::<BTreeMap<_, _>>(), shipped.iter().map(texts).collect());
    assert!((2..=4).contains(&books.most_open), "{} requests were open at once", books.most_open);
    let (voided, repeated) =
        (books.labels.len() - shipped.len(), books.requests.len() - books.labels.len());
    assert!(shipped.len() > 100 && voided > 0 && repeated > voided, "{steps:?}, {voided} voided");
}
