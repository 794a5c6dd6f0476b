use ladework_bus::prelude::*;
use ladework_values::{Amount, Temperature, Title, Weight};
use shop_domain::catalog::{CategoryId, Listing, Product, ProductId};

use super::listing::{price, require_categories};
use crate::Shop;

/// Puts a product in the catalog.
#[command(subject = sku)]
pub struct AddProduct {
    /// Its code.
    sku: ProductId,
    /// What buyers see.
    title: Title,
    /// The usual price, in the catalog's currency.
    price: Amount,
    /// A lower price, while it is on offer.
    discount_price: Option<Amount>,
    /// What one weighs.
    weight: Option<Weight>,
    /// The temperature that it has to be kept at.
    storage_temperature: Option<Temperature>,
    /// The path to it, from the widest category to the narrowest.
    #[rule(items = 0..=20, unique)]
    #[input(default)]
    categories: Vec<CategoryId>,
}

impl Handle<AddProduct> for Shop {
    async fn handle(&self, command: &AddProduct, work: &mut UnitOfWork) -> Outcome<()> {
        let product = Product::add(command.sku().clone(), command.listing()?)?;
        require_categories(product.categories(), work).await?;
        work.add(product)
    }
}

impl AddProduct {
    fn listing(&self) -> Result<Listing, Violations> {
        let discount_price = self.discount_price().map(|amount| price(amount, "/discount_price"));
        Ok(Listing {
            title: self.title().clone(),
            price: price(self.price(), "/price")?,
            discount_price: discount_price.transpose()?,
            weight: self.weight(),
            storage_temperature: self.storage_temperature(),
            categories: self.categories().to_vec(),
        })
    }
}
