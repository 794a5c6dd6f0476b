use ladework_bus::prelude::*;
use ladework_values::Amount;
use shop_domain::catalog::ProductId;

use super::get_product::{Categories, ProductView};
use super::listing::price;
use crate::read_model::ProductSearch;
use crate::{PageSize, Shop};

/// Lists products a page at a time, by SKU.
#[query(reply = ProductPage)]
pub struct ListProducts {
    /// Only products whose title holds this text, in any case.
    #[rule(normalize(trim), chars = 0..=200)]
    search: Option<String>,
    /// Only products whose selling price is this or less.
    max_price: Option<Amount>,
    /// The most products to return.
    #[input(default)]
    limit: PageSize,
    /// The `next` of the page before.
    after: Option<ProductId>,
}

/// A page of products.
#[dto]
pub struct ProductPage {
    products: Vec<ProductView>,
    /// What to send as `after` for the next page. Null on the last.
    next: Option<ProductId>,
}

impl Answer<ListProducts> for Shop {
    async fn answer(&self, query: &ListProducts, view: &View) -> Outcome<ProductPage> {
        let search = ProductSearch {
            title_contains: query.search().map(str::to_uppercase),
            max_price: query.max_price().map(|amount| price(amount, "/max_price")).transpose()?,
            after: query.after().cloned(),
            limit: query.limit().with_lookahead(),
        };
        let mut ids = self.read_model.products(&search).await?;
        let next = query.limit().cut(&mut ids);
        let products = view.load_all(&ids).await?;
        let categories = Categories::of(&products, view).await?;
        let shown = products.iter().map(|product| categories.show(product));
        Ok(ProductPage::new(shown.collect::<Outcome<_>>()?, next))
    }
}
