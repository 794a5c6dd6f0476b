//! Keeping and browsing the catalog.

mod add_category;
mod add_product;
mod get_product;
mod list_products;
mod listing;
mod remove_category;
mod update_product;

use ladework_bus::Registry;

pub use self::add_category::AddCategory;
pub use self::add_product::AddProduct;
pub use self::get_product::{CategoryView, GetProduct, ProductView};
pub use self::list_products::{ListProducts, ProductList, ProductPage};
pub use self::remove_category::RemoveCategory;
pub use self::update_product::UpdateProduct;
use crate::Shop;

pub(crate) fn register(registry: Registry<Shop>) -> Registry<Shop> {
    registry
        .command::<AddCategory>()
        .command::<RemoveCategory>()
        .command::<AddProduct>()
        .command::<UpdateProduct>()
        .query::<GetProduct>()
        .query::<ListProducts>()
        .searchable::<ProductList>()
}
