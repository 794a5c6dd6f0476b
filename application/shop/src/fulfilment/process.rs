//! The process, from the request to the shipment. Each handler is one step, and one commit.
//!
//! Every step has the order as its subject, so it takes its turn among the order's other commands.
//! The calls do not, so an order can be cancelled while its label is being bought.

use std::time::Duration;

use ladework_bus::prelude::*;
use ladework_values::Timestamp;
use shop_domain::fulfilment::{Fulfilment, Label, Misstep, Progress};
use shop_domain::order::{Order, OrderId};
use shop_domain::stock::{Stock, StockError};

use super::{BuyLabel, VoidLabel};
use crate::Shop;

/// How long a stuck fulfilment waits for an operator, before it asks the service again by itself.
const REST: Duration = Duration::from_hours(6);

/// Ships a paid order from stock, under a label. Workers do it; `GetFulfilment` tells how it goes.
#[command(subject = order_id)]
pub struct FulfilOrder {
    /// The order. It needs an address.
    order_id: OrderId,
}

impl Handle<FulfilOrder> for Shop {
    async fn handle(&self, command: &FulfilOrder, work: &mut UnitOfWork) -> Outcome<()> {
        let id = command.order_id();
        Fulfilment::destination(&*work.read(id).await?)?;
        match work.find(&Fulfilment::of(id)).await? {
            Some(earlier) => earlier.step(|it| it.restart())?,
            None => work.add(Fulfilment::begin(id))?,
        }
        work.enqueue(ReserveStock::new(id.clone()));
        Ok(())
    }
}

/// Sets aside every line of an order, or none.
#[command(subject = order_id)]
pub(super) struct ReserveStock {
    order_id: OrderId,
}

impl Handle<ReserveStock> for Shop {
    async fn handle(&self, command: &ReserveStock, work: &mut UnitOfWork) -> Outcome<()> {
        let (id, key) = (command.order_id(), work.id().to_string());
        let ship_to = Fulfilment::destination(&*work.read(id).await?)?.clone();
        change_stock(id, Stock::reserve, work).await?;
        step(id, |it| it.buy(key.clone(), ship_to.clone()), work).await?;
        work.call_with_key(BuyLabel::new(id.clone(), ship_to), key);
        Ok(())
    }
}

impl Handle<Failed<ReserveStock>> for Shop {
    async fn handle(&self, failed: &Failed<ReserveStock>, work: &mut UnitOfWork) -> Outcome<()> {
        let reason = failed.problem().detail().to_owned();
        step(failed.command().order_id(), |it| it.fall_short(reason), work).await
    }
}

impl Handle<Answered<BuyLabel>> for Shop {
    async fn handle(&self, answer: &Answered<BuyLabel>, work: &mut UnitOfWork) -> Outcome<()> {
        let id = answer.call().order_id();
        match answer.result() {
            CallResult::Done(label) => {
                let now = work.now();
                match ship_under(label, answer.call(), work.load(id).await?, now.into()) {
                    Ok(()) => {
                        change_stock(id, Stock::use_up, work).await?;
                        step(id, |it| it.ship(label.label_id().clone()), work).await
                    }
                    Err(reason) => {
                        change_stock(id, Stock::release, work).await?;
                        let void = VoidLabel::new(id.clone(), label.label_id().clone());
                        work.call_with_key(void, void_key(answer.key()));
                        step(id, |it| it.void(label.label_id().clone(), reason), work).await
                    }
                }
            }
            CallResult::Refused(problem) => {
                change_stock(id, Stock::release, work).await?;
                step(id, |it| it.lack_label(problem.to_string()), work).await
            }
            CallResult::Unknown(why) => {
                let trouble = format!("a label may have been bought: {why}");
                rest(id, work);
                step(id, |it| it.doubt_purchase(trouble), work).await
            }
        }
    }
}

impl Handle<Answered<VoidLabel>> for Shop {
    async fn handle(&self, answer: &Answered<VoidLabel>, work: &mut UnitOfWork) -> Outcome<()> {
        let (id, label) = (answer.call().order_id(), answer.call().label_id());
        let trouble = match answer.result() {
            CallResult::Done(()) => return step(id, |it| it.wind_up(), work).await,
            CallResult::Refused(problem) => format!("label {label} is still live: {problem}"),
            CallResult::Unknown(why) => format!("label {label} may still be live: {why}"),
        };
        rest(id, work);
        step(id, |it| it.doubt_void(trouble), work).await
    }
}

/// Asks the label service again for a stuck fulfilment, under the same idempotency key.
#[command(subject = order_id)]
pub struct ResumeFulfilment {
    /// The order.
    order_id: OrderId,
    /// Says that the label which could not be voided has been seen to in another way.
    #[input(default)]
    voided_by_hand: bool,
}

impl Handle<ResumeFulfilment> for Shop {
    async fn handle(&self, command: &ResumeFulfilment, work: &mut UnitOfWork) -> Outcome<()> {
        let id = command.order_id();
        work.cancel_timer(timer_key(id));
        match work.load(&Fulfilment::of(id)).await?.progress().get() {
            Progress::PurchaseUnsure { key, ship_to, .. } if !command.voided_by_hand() => {
                work.call_with_key(BuyLabel::new(id.clone(), ship_to), key);
                step(id, |it| it.buy_again(), work).await
            }
            Progress::VoidUnsure { key, label_id, .. } if !command.voided_by_hand() => {
                work.call_with_key(VoidLabel::new(id.clone(), label_id), void_key(&key));
                step(id, |it| it.void_again(), work).await
            }
            Progress::VoidUnsure { .. } => step(id, |it| it.wind_up(), work).await,
            _ => {
                let on = if command.voided_by_hand() { " on voiding a label" } else { "" };
                let detail = format!("the fulfilment of order {id} is not stuck{on}");
                Err(Failure::rejected("illegal_transition", detail))
            }
        }
    }
}

/// Ships the order, or says why this label is of no use. Anything may have happened meanwhile.
fn ship_under(
    label: &Label,
    asked: &BuyLabel,
    order: &mut Order,
    now: Timestamp,
) -> Result<(), String> {
    if Fulfilment::destination(order).map_err(|why| why.to_string())? != asked.ship_to() {
        return Err(format!(
            "the address of order {} changed while its label was bought",
            order.id()
        ));
    }
    order.ship(label.shipment(now)?).map_err(|why| why.to_string())
}

async fn step(
    id: &OrderId,
    transition: impl FnOnce(&mut State<Progress>) -> Result<(), Misstep>,
    work: &mut UnitOfWork,
) -> Outcome<()> {
    Ok(work.load(&Fulfilment::of(id)).await?.step(transition)?)
}

/// Does the same with the stock of each item of the order. Its lines are fixed once it is paid.
async fn change_stock(
    id: &OrderId,
    change: fn(&mut Stock, u64) -> Result<(), StockError>,
    work: &mut UnitOfWork,
) -> Outcome<()> {
    let (items, units) = Stock::needed_for(&*work.read(id).await?);
    for ((stock, item), units) in work.find_all(&items).await?.into_iter().zip(&items).zip(units) {
        change(stock.unwrap_or(&mut Stock::empty(item.clone())), units)?;
    }
    Ok(())
}

fn rest(id: &OrderId, work: &mut UnitOfWork) {
    work.set_timer(timer_key(id), ResumeFulfilment::new(id.clone(), false), work.now() + REST);
}

fn timer_key(id: &OrderId) -> String {
    format!("resume-fulfilment:{id}")
}

fn void_key(purchase_key: &str) -> String {
    format!("void-{purchase_key}")
}
