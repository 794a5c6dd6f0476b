use ladework_bus::prelude::*;
use ladework_values::{Amount, Money};
use shop_domain::catalog::{Product, ProductId};

use super::get_product::{Categories, ProductView};
use super::listing::price;
use crate::{PageSize, Shop};

list! {
    /// Products, by SKU.
    pub struct ProductList of Product {
        filter { selling_price: Money = Product::selling_price }
        search { title }
    }
}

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
        let most = query.max_price().map(|amount| price(amount, "/max_price")).transpose()?;
        let products = ProductList::all()
            .selling_price(Filter::range(between(None, most)))
            .search(query.search())
            .after_id(query.after());
        let page = view.list(products, query.limit().get(), None).await?;
        let categories = Categories::of(&page.items, view).await?;
        let shown = page.items.iter().map(|product| categories.show(product));
        Ok(ProductPage::new(shown.collect::<Outcome<_>>()?, page.next_id()))
    }
}
