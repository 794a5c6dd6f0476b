use ladework_bus::prelude::*;
use shop_domain::fulfilment::FulfilmentId;

use super::FulfilmentView;
use crate::{PageSize, Shop};

/// Lists the fulfilments that are stuck. `ResumeFulfilment` takes one up again.
#[query(reply = StuckFulfilments)]
pub struct ListStuckFulfilments {
    /// The most to list.
    #[input(default)]
    limit: PageSize,
    /// The `next` of the page before.
    after: Option<FulfilmentId>,
}

/// One page of stuck fulfilments, by order number.
#[dto]
pub struct StuckFulfilments {
    fulfilments: Vec<FulfilmentView>,
    /// Pass it as `after` for the next page. Null on the last.
    next: Option<FulfilmentId>,
}

impl Answer<ListStuckFulfilments> for Shop {
    async fn answer(&self, query: &ListStuckFulfilments, view: &View) -> Outcome<StuckFulfilments> {
        let limit = query.limit().with_lookahead();
        let mut ids = self.read_model.stuck_fulfilments(query.after(), limit).await?;
        let next = query.limit().cut(&mut ids);
        let stuck = view.load_all(&ids).await?;
        Ok(StuckFulfilments::new(stuck.iter().map(FulfilmentView::of).collect::<Vec<_>>(), next))
    }
}
