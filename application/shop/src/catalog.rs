//! Keeping and browsing the catalog.

mod add_category;
mod add_product;
mod get_product;
mod list_products;
mod listing;
mod update_product;

pub use add_category::AddCategory;
pub use add_product::AddProduct;
pub use get_product::{CategoryView, GetProduct, ProductView};
pub use list_products::{ListProducts, ProductPage};
pub use update_product::UpdateProduct;
