//! What the shop sells: products, and the categories that they are filed under.

mod category;
mod events;
mod product;
mod sku;

use ladework_values::Currency;

pub use self::category::{
    Category, CategoryId, CategoryName, CategoryParts, CategoryPartsRef, Slug,
};
pub use self::events::{CategoryAdded, ProductAdded, ProductRepriced};
pub use self::product::{Listing, Product, ProductId, ProductParts, ProductPartsRef};
pub use self::sku::Sku;

/// The currency of every price in the catalog. Orders can be in any.
pub const CURRENCY: Currency = Currency::USD;
