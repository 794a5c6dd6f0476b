//! What the shop's queries take, and what its projections cost a drain.

use std::time::Instant;

use ladework_bus::{Bus, Caller, Options, Payload, Registry};
use plain_shop::{Report, Result, Task, order_id};
use serde_json::{Value, json};
use shop_application::Shop;
use shop_application::invoices::IssueInvoice;
use shop_application::orders::{OrderSummary, ShipOrder};
use shop_domain::order::OrderShipped;

use super::{crew, shipments};
use crate::figures::{Question, median};
use crate::orders::{RARE_PRODUCTS, RARE_WORD};
use crate::site::open_shop;
use crate::verify;

const ASKINGS: usize = 200;

/// The median time of each [`Question`], from JSON to JSON. Every answer is checked.
pub(super) async fn ask(task: &Task) -> Result<Report> {
    let (bus, _) = open_shop(&task.database).await?;
    let (deep, mut report) = ((task.count / 10 * 9).min(task.count - 200), Report::default());
    let caller = Caller::default();
    for question in Question::ALL {
        let (name, payload, at, expected) = match question {
            Question::Summary => ("OrderSummary", json!({}), "/orders", json!(task.count)),
            Question::FirstPage => ("ListOrders", json!({}), "/next", json!(order_id(99))),
            Question::DeepPage => {
                let after = json!({"after": order_id(deep)});
                ("ListOrders", after, "/next", json!(order_id(deep + 100)))
            }
            Question::Search => {
                let last = json!(format!("RARE-{RARE_PRODUCTS}"));
                ("ListProducts", json!({"search": RARE_WORD}), "/products/4/sku", last)
            }
        };
        let (payload, mut times) = (payload.to_string(), Report::default());
        for _ in 0..ASKINGS {
            let started = Instant::now();
            let answer = bus.dispatcher().ask(name, Payload::Json(&payload), &caller).await?;
            times.sample(started.elapsed());
            let answer: Value = serde_json::from_str(&answer)?;
            if answer.pointer(at) != Some(&expected) {
                return Err(format!("{name} should have {expected} at {at}: {answer}").into());
            }
        }
        report.samples.extend(median(&times.samples));
    }
    Ok(report)
}

/// Ships with a registry that has the shop's projections if they are `kept`, and is otherwise alike.
pub(super) async fn project(task: &Task) -> Result<Report> {
    let (shop, _) = open_shop(&task.database).await?;
    let is_kept = task.setting("kept")? == 1;
    let open = async || {
        let registry = Registry::standard().command::<ShipOrder>().command::<IssueInvoice>();
        let registry = registry.subscribe(|shipped: &OrderShipped, next| {
            next.enqueue(IssueInvoice::new(shipped.order_id().clone()));
            Ok(())
        });
        let kept = shop.dispatcher().projections().iter().filter(|_| is_kept).cloned();
        let (registry, (_, database)) =
            (kept.fold(registry, Registry::projection), open_shop(&task.database).await?);
        Ok((Bus::new(Shop::default(), registry, database.clone())?, database))
    };
    let accept = |command| Ok(shop.accept(command, Options::new())?);
    let commands = shipments(task.count)?.into_iter().map(accept).collect::<Result<_>>()?;
    let report = crew::race(task.setting("workers")?, open, "ShipOrder", commands).await?;
    if is_kept {
        let shipped = shop.ask(OrderSummary).await?.by_status().get("shipped").copied();
        verify::equal("shipped in the summary", shipped.unwrap_or(0).try_into()?, task.count)?;
    }
    Ok(report)
}
