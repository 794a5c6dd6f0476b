//! The shop of a simulation, whose one hand-written search is answered from the world.

use async_trait::async_trait;
use ladework_bus::Fault;
use ladework_simulation::{Simulation, World};
use shop_application::read_model::LateInvoiceSearch;
use shop_application::{ReadModel, Shop};
use shop_domain::invoice::{Invoice, InvoiceId};

pub(crate) fn simulated_shop() -> Simulation<Shop> {
    Simulation::with_context(Shop::registry(), |world| Shop::new(LateInvoices(world.clone())))
}

struct LateInvoices(World);

#[async_trait]
impl ReadModel for LateInvoices {
    async fn late_invoices(&self, search: &LateInvoiceSearch) -> Result<Vec<InvoiceId>, Fault> {
        let late = self.0.all::<Invoice>().filter(|it| it.is_late(search.due_before));
        let ids = late.map(|it| it.id().clone()).filter(|id| Some(id) > search.after.as_ref());
        Ok(ids.take(search.limit as usize).collect())
    }
}
