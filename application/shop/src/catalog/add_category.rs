use ladework_bus::prelude::*;
use shop_domain::catalog::{Category, CategoryId, CategoryName};

use crate::Shop;

/// Adds a heading that products can be filed under.
#[command(subject = category_id)]
pub struct AddCategory {
    /// Its name in addresses and files.
    category_id: CategoryId,
    /// What buyers see.
    name: CategoryName,
}

impl Handle<AddCategory> for Shop {
    async fn handle(&self, command: &AddCategory, work: &mut UnitOfWork) -> Outcome<()> {
        work.add(Category::add(command.category_id().clone(), command.name().clone()))
    }
}
