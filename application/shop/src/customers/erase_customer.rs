use ladework_bus::prelude::*;
use ladework_bus::{Problem, Subject};
use shop_domain::customer::CustomerId;
use shop_domain::fulfilment::{Fulfilment, FulfilmentStatus};
use shop_domain::invoice::Invoice;
use shop_domain::order::{OrderId, OrderStatus};

use crate::Shop;
use crate::orders::OrderList;

/// Forgets who a customer is, with their orders and invoices. Amounts, countries and statuses stay.
///
/// It is refused while one of their orders is neither delivered nor cancelled. It cannot be undone.
#[command(subject = customer_id, reply = ErasedCustomer)]
pub struct EraseCustomer {
    /// The customer, who need not be registered.
    customer_id: CustomerId,
}

/// What an erasure has reached.
#[dto]
pub struct ErasedCustomer {
    /// The customer.
    customer_id: CustomerId,
    /// Their orders.
    orders: Vec<OrderId>,
}

impl Handle<EraseCustomer> for Shop {
    async fn handle(
        &self,
        command: &EraseCustomer,
        work: &mut UnitOfWork,
    ) -> Outcome<ErasedCustomer> {
        let id = command.customer_id();
        let orders = orders_of(id, &work.view()).await?;
        if work.find(id).await?.is_none() && orders.is_empty() {
            return Err(Problem::not_found(&Subject::of(id)).into());
        }
        work.erase(id).await?;
        for order in &orders {
            erase_order(order, work).await?;
        }
        Ok(ErasedCustomer::new(id.clone(), orders))
    }
}

async fn orders_of(customer: &CustomerId, view: &View) -> Outcome<Vec<OrderId>> {
    let theirs = view.list_all(OrderList::all().customer_id(Some(customer.clone()))).await?;
    Ok(theirs.iter().map(|order| order.id().clone()).collect())
}

async fn erase_order(id: &OrderId, work: &mut UnitOfWork) -> Outcome<()> {
    let open = |why: &str| {
        Failure::rejected(
            "open_order",
            format!("order {id} {why}, so its customer cannot be erased"),
        )
    };
    let status = work.load(id).await?.status();
    if !matches!(status, OrderStatus::Delivered | OrderStatus::Cancelled) {
        return Err(open(&format!("is {status}, and not yet delivered or cancelled")));
    }
    work.erase(id).await?;

    let (fulfilment, invoice) = (Fulfilment::of(id), Invoice::id_for(id));
    match work.find(&fulfilment).await?.map(|it| it.status()) {
        Some(FulfilmentStatus::Running | FulfilmentStatus::Stuck) => {
            return Err(open("has a fulfilment that has not ended"));
        }
        Some(_) => work.erase(&fulfilment).await?,
        None => {}
    }
    if work.find(&invoice).await?.is_some() {
        work.erase(&invoice).await?;
    }
    Ok(())
}
