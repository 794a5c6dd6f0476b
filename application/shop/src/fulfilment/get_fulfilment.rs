use ladework_bus::prelude::*;
use shop_domain::fulfilment::{Fulfilment, FulfilmentStatus, FulfilmentStep, LabelId};
use shop_domain::order::OrderId;

use crate::Shop;

/// Tells how the fulfilment of an order is going.
#[query(reply = FulfilmentView)]
pub struct GetFulfilment {
    /// The order.
    order_id: OrderId,
}

/// How a fulfilment is going.
#[dto]
pub struct FulfilmentView {
    order_id: OrderId,
    status: FulfilmentStatus,
    /// The same in more detail.
    step: FulfilmentStep,
    /// Why it is stuck, or why the order is not being shipped.
    reason: Option<String>,
    /// The label that it shipped under, or that is to be voided.
    label_id: Option<LabelId>,
}

impl Answer<GetFulfilment> for Shop {
    async fn answer(&self, query: &GetFulfilment, view: &View) -> Outcome<FulfilmentView> {
        Ok(FulfilmentView::of(&view.load(&Fulfilment::of(query.order_id())).await?))
    }
}

impl FulfilmentView {
    pub(super) fn of(fulfilment: &Fulfilment) -> Self {
        let (order_id, progress) = (Id::new(fulfilment.id().key().clone()), fulfilment.progress());
        let label_id = progress.label_id().cloned();
        Self::new(order_id, fulfilment.status(), progress.status(), fulfilment.reason(), label_id)
    }
}
