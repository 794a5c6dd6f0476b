//! Reads and checks a `PlaceOrder` of three lines, as the shop does and as serde_json and garde do.

mod with_garde;

use std::hint::black_box;
use std::time::Instant;

use ladework_model::Reading;
use plain_shop::{Report, Result, Task};
use shop_application::orders::PlaceOrder;

const ORDER: &str = r#"{"order_id":"10248","currency":"USD","lines":[
{"sku":"teapot-1l","name":"Stoneware teapot","quantity":1,"unit_price":"34.00"},
{"sku":"CUP-200","name":"Tea cup","quantity":4,"unit_price":"6.50","discount_percent":"15"},
{"sku":"SENCHA-100","name":"Sencha, 100 g","quantity":2,"unit_price":"11.25"}],
"customer_id":"c-42","email":"buyer@example.com","ship_to":{"line1":"12 Harbour Road",
"city":"Portland","region":"OR","postal_code":"97205","country":"US"},
"shipping_fee":"4.90","tax":"6.15","placed_at":"2026-03-02T10:00:00Z"}"#;

/// Each breaks one rule. Both sides must refuse them all, which shows that the rules are the same.
const MISTAKES: [(&str, &str); 12] = [
    ("\"10248\"", "\"  \""),
    ("USD", "ABC"),
    ("teapot-1l", ""),
    ("\"quantity\":4", "\"quantity\":0"),
    ("34.00", "-1"),
    ("34.00", "34.001"),
    ("\"15\"", "\"101\""),
    ("buyer@", "buyer"),
    ("Portland", " "),
    ("\"US\"", "\"XX\""),
    ("2026-03", "2026-13"),
    ("\"tax\"", "\"tux\""),
];

fn main() -> Result<()> {
    let task = Task::required()?;
    let report = if task.contestant == "ladework" {
        let read = |text: &str| Ok(Reading::api().json::<PlaceOrder>(text)?);
        measure(task.count, read, |order| order.lines()[0].sku().as_str())
    } else {
        measure(task.count, with_garde::read, with_garde::PlaceOrder::first_sku)
    };
    report?.print()
}

fn measure<T>(
    count: usize,
    read: impl Fn(&str) -> Result<T>,
    first_sku: impl Fn(&T) -> &str,
) -> Result<Report> {
    if first_sku(&read(ORDER)?) != "TEAPOT-1L" {
        return Err("the SKU was not normalized".into());
    }
    for (right, wrong) in MISTAKES {
        if read(&ORDER.replace(right, wrong)).is_ok() {
            return Err(format!("{wrong:?} in place of {right:?} was accepted").into());
        }
    }
    let started = Instant::now();
    for _ in 0..count {
        black_box(read(black_box(ORDER))?);
    }
    Ok(Report::since(started))
}
