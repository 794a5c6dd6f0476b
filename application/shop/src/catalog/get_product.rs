use std::collections::{HashMap, HashSet};

use ladework_bus::prelude::*;
use ladework_values::{Money, Temperature, Title, Weight};
use shop_domain::catalog::{CategoryId, CategoryName, Product, ProductId};

use crate::Shop;

/// Looks up one product.
#[query(reply = ProductView)]
pub struct GetProduct {
    /// The product.
    sku: ProductId,
}

impl Answer<GetProduct> for Shop {
    async fn answer(&self, query: &GetProduct, view: &View) -> Outcome<ProductView> {
        let product = view.load(query.sku()).await?;
        Categories::of([&product], view).await?.show(&product)
    }
}

/// A product as buyers see it.
#[dto(from = Product)]
pub struct ProductView {
    #[from(id)]
    sku: ProductId,
    title: Title,
    /// The usual price.
    price: Money,
    /// Null unless it is on offer.
    discount_price: Option<Money>,
    /// What a buyer pays today.
    selling_price: Money,
    /// How much less than the usual price that is.
    savings: Money,
    weight: Option<Weight>,
    storage_temperature: Option<Temperature>,
    /// The path to it, from the widest category to the narrowest.
    #[from(default)]
    categories: Vec<CategoryView>,
}

/// A step on the path to a product.
#[dto]
pub struct CategoryView {
    category_id: CategoryId,
    name: CategoryName,
}

/// The categories of any number of products, fetched with one read.
pub(super) struct Categories(HashMap<CategoryId, CategoryView>);

impl Categories {
    pub(super) async fn of(
        products: impl IntoIterator<Item = &Product>,
        view: &View,
    ) -> Outcome<Self> {
        let ids: HashSet<_> = products.into_iter().flat_map(Product::categories).cloned().collect();
        let categories = view.load_all(&Vec::from_iter(ids)).await?;
        let by_id = categories.iter().map(|category| {
            let id = category.id();
            (id.clone(), CategoryView::new(id.clone(), category.name().clone()))
        });
        Ok(Self(by_id.collect()))
    }

    pub(super) fn show(&self, product: &Product) -> Outcome<ProductView> {
        let path = product.categories().iter().filter_map(|id| self.0.get(id).cloned());
        Ok(ProductView::try_from(product)?.with_categories(path.collect()))
    }
}
