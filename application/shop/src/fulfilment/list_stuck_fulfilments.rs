use ladework_bus::prelude::*;
use shop_domain::fulfilment::{Fulfilment, FulfilmentStep};

use super::FulfilmentView;
use crate::{PageSize, Shop};

list! {
    /// Fulfilments, by order number.
    pub struct FulfilmentList of Fulfilment {
        index { step: FulfilmentStep = |fulfilment| fulfilment.progress().status() }
    }
}

/// Lists the fulfilments that are stuck. `ResumeFulfilment` takes one up again.
#[query(reply = StuckFulfilments)]
pub struct ListStuckFulfilments {
    /// The most to list.
    #[input(default)]
    limit: PageSize,
    /// The `next` of the page before.
    after: Option<Cursor>,
}

/// One page of stuck fulfilments, by order number.
#[dto]
pub struct StuckFulfilments {
    fulfilments: Vec<FulfilmentView>,
    /// Pass it as `after` for the next page. Null on the last.
    next: Option<Cursor>,
}

impl Answer<ListStuckFulfilments> for Shop {
    async fn answer(&self, query: &ListStuckFulfilments, view: &View) -> Outcome<StuckFulfilments> {
        let unsure = Filter::one_of([FulfilmentStep::PurchaseUnsure, FulfilmentStep::VoidUnsure]);
        let page = view
            .list(FulfilmentList::all().step(unsure), query.limit().get(), query.after())
            .await?;
        Ok(StuckFulfilments::new(
            page.items.iter().map(FulfilmentView::of).collect::<Vec<_>>(),
            page.next,
        ))
    }
}
