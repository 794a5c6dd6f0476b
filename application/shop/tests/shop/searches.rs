//! The shop's read model over a simulation's world.

use async_trait::async_trait;
use ladework_bus::Fault;
use ladework_model::{Aggregate, Id};
use ladework_simulation::World;
use shop_application::ReadModel;
use shop_application::read_model::{LateInvoiceSearch, OrderSearch, OrderTally, ProductSearch};
use shop_domain::catalog::{Product, ProductId};
use shop_domain::customer::CustomerId;
use shop_domain::fulfilment::{Fulfilment, FulfilmentId, FulfilmentStatus};
use shop_domain::invoice::{Invoice, InvoiceId};
use shop_domain::order::{Order, OrderId};
use shop_domain::warehouse::WarehouseId;

pub(crate) struct Searches(pub(crate) World);

impl Searches {
    fn first<A: Aggregate<Key: Ord>>(
        &self,
        after: Option<&Id<A>>,
        limit: u32,
        fits: impl Fn(&A) -> bool,
    ) -> Vec<Id<A>> {
        let found = self.0.all::<A>().filter(|it| fits(it) && Some(it.id()) > after);
        found.take(limit as usize).map(|it| it.id().clone()).collect()
    }
}

#[async_trait]
impl ReadModel for Searches {
    async fn orders(&self, search: &OrderSearch) -> Result<Vec<OrderId>, Fault> {
        let found = self.0.all::<Order>().filter(|order| {
            search.status.is_none_or(|status| order.status() == status)
                && search.placed_from.is_none_or(|from| order.placed_at() >= from)
                && search.placed_through.is_none_or(|through| order.placed_at() <= through)
        });
        let mut places: Vec<_> = found.map(|it| (it.placed_at(), it.id().clone())).collect();
        places.retain(|place| Some(place) > search.after.as_ref());
        places.sort();
        Ok(places.into_iter().take(search.limit as usize).map(|(_, id)| id).collect())
    }

    async fn orders_of(&self, customer: &CustomerId) -> Result<Vec<OrderId>, Fault> {
        Ok(self.first(None, u32::MAX, |it: &Order| it.customer_id() == Some(customer)))
    }

    async fn order_tallies(&self) -> Result<Vec<OrderTally>, Fault> {
        let tally = |it: &Order| OrderTally { status: it.status(), orders: 1, total: it.total() };
        Ok(self.0.all().map(|order| tally(&order)).collect())
    }

    async fn late_invoices(&self, search: &LateInvoiceSearch) -> Result<Vec<InvoiceId>, Fault> {
        Ok(self.first(search.after.as_ref(), search.limit, |it: &Invoice| {
            it.is_late(search.due_before)
        }))
    }

    async fn products(&self, search: &ProductSearch) -> Result<Vec<ProductId>, Fault> {
        Ok(self.first(search.after.as_ref(), search.limit, |it: &Product| {
            let (title, price) =
                (it.title().as_str().to_uppercase(), it.selling_price().minor_units());
            search.title_contains.as_ref().is_none_or(|part| title.contains(part))
                && search.max_price.is_none_or(|most| price <= most.minor_units())
        }))
    }

    async fn stuck_fulfilments(
        &self,
        after: Option<&FulfilmentId>,
        limit: u32,
    ) -> Result<Vec<FulfilmentId>, Fault> {
        Ok(self.first(after, limit, |it: &Fulfilment| it.status() == FulfilmentStatus::Stuck))
    }

    async fn warehouses(&self) -> Result<Vec<WarehouseId>, Fault> {
        Ok(self.first(None, u32::MAX, |_| true))
    }
}
