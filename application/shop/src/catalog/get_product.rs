use std::collections::{HashMap, HashSet};

use ladework_bus::{Answer, Outcome, View, query};
use ladework_model::dto;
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
#[dto]
pub struct ProductView {
    sku: ProductId,
    title: Title,
    /// The usual price.
    #[copy]
    price: Money,
    /// Null unless it is on offer.
    #[copy]
    discount_price: Option<Money>,
    /// What a buyer pays today.
    #[copy]
    selling_price: Money,
    /// How much less than the usual price that is.
    #[copy]
    savings: Money,
    #[copy]
    weight: Option<Weight>,
    #[copy]
    storage_temperature: Option<Temperature>,
    /// The path to it, from the widest category to the narrowest.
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
        Ok(ProductView::builder()
            .sku(product.id().clone())
            .title(product.title().clone())
            .price(product.price())
            .maybe_discount_price(product.discount_price())
            .selling_price(product.selling_price())
            .savings(product.savings()?)
            .maybe_weight(product.weight())
            .maybe_storage_temperature(product.storage_temperature())
            .categories(path.collect())
            .build())
    }
}
