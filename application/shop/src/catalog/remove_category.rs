use ladework_bus::prelude::*;
use shop_domain::catalog::CategoryId;

use crate::Shop;

/// Deletes a heading. It is refused while a product is filed under it.
#[command(subject = category_id)]
pub struct RemoveCategory {
    /// The category.
    category_id: CategoryId,
}

impl Handle<RemoveCategory> for Shop {
    async fn handle(&self, command: &RemoveCategory, work: &mut UnitOfWork) -> Outcome<()> {
        work.remove(command.category_id()).await
    }
}
