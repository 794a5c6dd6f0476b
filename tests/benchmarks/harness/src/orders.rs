//! The paid orders that every contestant ships, and products to search.

use ladework_bus::{Accepted, Dispatcher, Options, Payload};
use ladework_store::Engine;
use ladework_worker::Worker;
use plain_shop::{Result, order_id};
use serde_json::{Value, json};

use crate::site::{Site, open_shop};
use crate::verify;

/// So many orders go through the shop's handlers. SQL copies their rows under further ids, which
/// takes a fraction of the time. Ladework checks each copy when it loads it.
pub(crate) const BLOCK: usize = 1000;

/// The digits of an id that number its block.
const FIRST_BLOCK: &str = "0000000";

/// So many products have this word, however many there are.
pub(crate) const RARE_PRODUCTS: usize = 5;
pub(crate) const RARE_WORD: &str = "tenmoku";

/// Three lines, an address, a shipping fee and tax.
pub(crate) fn place_order(id: &str, number: usize) -> Value {
    let price = |base: usize| format!("{}.{:02}", base + number % 7, number % 100);
    json!({
        "order_id": id,
        "currency": "USD",
        "lines": [
            {"sku": "TEAPOT-1L", "name": "Stoneware teapot", "quantity": 1, "unit_price": price(34)},
            {"sku": "CUP-200", "name": "Tea cup", "quantity": 2 + number % 4, "unit_price": price(6),
             "discount_percent": "15"},
            {"sku": "SENCHA-100", "name": "Sencha, 100 g", "quantity": 2, "unit_price": price(11)},
        ],
        "customer_id": format!("c-{}", number % 300),
        "email": format!("buyer{}@example.com", number % 300),
        "ship_to": {
            "line1": format!("{} Harbour Road", 1 + number % 400), "city": "Portland",
            "region": "OR", "postal_code": "97205", "country": "US",
        },
        "shipping_fee": "4.90",
        "tax": "6.15",
        "placed_at": "2026-03-02T10:00:00Z",
    })
}

pub(crate) fn pay_order(id: &str) -> Value {
    json!({"order_id": id, "paid_at": "2026-03-02T10:05:00Z"})
}

pub(crate) fn accept(dispatcher: &Dispatcher, name: &str, payload: &Value) -> Result<Accepted> {
    Ok(dispatcher.accept(name, Payload::Json(&payload.to_string()), Options::new())?)
}

pub(crate) async fn enqueue(
    dispatcher: &Dispatcher,
    commands: impl Iterator<Item = Result<Accepted>>,
) -> Result<()> {
    enqueue_in_chunks(dispatcher, commands, 10_000).await
}

pub(crate) async fn enqueue_in_chunks(
    dispatcher: &Dispatcher,
    mut commands: impl Iterator<Item = Result<Accepted>>,
    size: usize,
) -> Result<()> {
    loop {
        let chunk = commands.by_ref().take(size).collect::<Result<Vec<_>>>()?;
        if chunk.is_empty() {
            return Ok(());
        }
        for outcome in dispatcher.enqueue_all(chunk).await? {
            outcome?;
        }
    }
}

/// Fills an empty database with at least `count` paid orders and their histories.
pub(crate) async fn prepare(site: &Site, count: usize) -> Result<()> {
    place_and_pay_a_block(site).await?;
    let blocks = count.div_ceil(BLOCK);
    if blocks > 1 {
        let tables =
            [("orders", "id"), ("order_lines", "order_id"), ("ladework_events", "subject")];
        for (table, key) in tables {
            site.execute(&copy_first_block(site, table, key, blocks).await?).await?;
        }
    }
    verify::equal(
        "paid orders",
        site.count("orders WHERE status = 'paid'").await?,
        blocks * BLOCK,
    )?;
    // No projection has seen the copies.
    let (bus, database) = open_shop(&site.location).await?;
    for projection in bus.dispatcher().projections() {
        database.rebuild_projection(projection, |_| {}).await?;
    }
    site.settle().await
}

/// Adds at least `count` products. [`prepare`] must follow, for their search.
pub(crate) async fn add_products(site: &Site, count: usize) -> Result<()> {
    let (bus, database) = open_shop(&site.location).await?;
    let add = |sku: String, title: String| {
        accept(
            bus.dispatcher(),
            "AddProduct",
            &json!({"sku": sku, "title": title, "price": "9.50"}),
        )
    };
    let drain = || Worker::new(bus.dispatcher().clone(), database.clone()).drain();
    let common = (0..BLOCK).map(|number| {
        let material = ["Stoneware", "Porcelain", "Cast iron", "Glass", "Enamel"][number % 5];
        let thing = ["teapot", "tea cup", "kettle", "caddy", "strainer", "mug", "tray"][number % 7];
        add(order_id(number), format!("{material} {thing}, no. {number}"))
    });
    enqueue(bus.dispatcher(), common).await?;
    drain().await?;
    if count > BLOCK {
        let copy = copy_first_block(site, "products", "sku", count.div_ceil(BLOCK)).await?;
        site.execute(&copy).await?;
    }
    let rare = |number| add(format!("RARE-{number}"), format!("Tea bowl with {RARE_WORD} glaze"));
    enqueue(bus.dispatcher(), (1..=RARE_PRODUCTS).map(rare)).await?;
    drain().await?;
    Ok(())
}

async fn place_and_pay_a_block(site: &Site) -> Result<()> {
    let (bus, database) = open_shop(&site.location).await?;
    let dispatcher = bus.dispatcher();
    let commands = (0..BLOCK).flat_map(|number| {
        let id = order_id(number);
        let place = accept(dispatcher, "PlaceOrder", &place_order(&id, number));
        [place, accept(dispatcher, "PayOrder", &pay_order(&id))]
    });
    enqueue(dispatcher, commands).await?;
    Worker::new(dispatcher.clone(), database).drain().await?;
    Ok(())
}

async fn copy_first_block(site: &Site, table: &str, key: &str, blocks: usize) -> Result<String> {
    let columns = match site.engine {
        Engine::Sqlite => format!("SELECT name FROM pragma_table_info('{table}')"),
        _ => format!(
            "SELECT column_name FROM information_schema.columns WHERE table_name = '{table}'"
        ),
    };
    let mut columns = site.texts(&columns).await?;
    // The event log numbers its own rows.
    columns.retain(|column| (table, column.as_str()) != ("ladework_events", "position"));
    let values = columns.iter().map(|column| match column.as_str() {
        "subject" => format!("replace(subject, ':{FIRST_BLOCK}', ':' || block)"),
        "payload" => format!("replace(payload, '\"{FIRST_BLOCK}', '\"' || block)"),
        _ if column == key => format!("block || substr({key}, {})", FIRST_BLOCK.len() + 1),
        _ => column.clone(),
    });
    let values = values.collect::<Vec<_>>().join(", ");
    let blocks: Vec<_> = (1..blocks).map(|block| format!("('{block:07}')")).collect();
    let is_root = matches!(table, "orders" | "products");
    let within = if is_root { key } else { &format!("{key}, position") };
    Ok(format!(
        "WITH blocks (block) AS (VALUES {})
         INSERT INTO {table} ({}) SELECT {values} FROM blocks CROSS JOIN {table}
         ORDER BY block, {within}",
        blocks.join(", "),
        columns.join(", "),
    ))
}
