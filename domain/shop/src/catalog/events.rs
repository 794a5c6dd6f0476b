use ladework_model::prelude::*;
use ladework_values::Money;

use super::{CategoryId, ProductId};

/// The catalog has a new category.
#[event]
pub struct CategoryAdded {
    category_id: CategoryId,
}

/// The catalog has a new product.
#[event]
pub struct ProductAdded {
    sku: ProductId,
    selling_price: Money,
}

/// A product's selling price has changed.
#[event]
pub struct ProductRepriced {
    sku: ProductId,
    from: Money,
    to: Money,
}
