use ladework_bus::prelude::*;
use ladework_values::{Amount, Temperature, Title, Weight};
use shop_domain::catalog::{CategoryId, Listing, ProductId};

use super::listing::{price, require_categories};
use crate::Shop;

/// Changes a product. A field that is left out is kept, and null clears one that is optional.
#[command(subject = sku)]
pub struct UpdateProduct {
    /// The product.
    sku: ProductId,
    /// What buyers see.
    title: Option<Title>,
    /// The usual price, in the catalog's currency.
    price: Option<Amount>,
    /// A lower price. Null ends the offer.
    discount_price: Patch<Amount>,
    /// What one weighs.
    weight: Patch<Weight>,
    /// The temperature that it has to be kept at.
    storage_temperature: Patch<Temperature>,
    /// The whole path to it, from the widest category to the narrowest.
    #[rule(items = 0..=20, unique)]
    categories: Patch<Vec<CategoryId>>,
}

impl Handle<UpdateProduct> for Shop {
    async fn handle(&self, command: &UpdateProduct, work: &mut UnitOfWork) -> Outcome<()> {
        if let Patch::Present(path) = command.categories() {
            require_categories(path, work).await?;
        }
        let product = work.load(command.sku()).await?;
        Ok(product.revise(command.applied_to(product.listing())?)?)
    }
}

impl UpdateProduct {
    fn applied_to(&self, mut listing: Listing) -> Result<Listing, Violations> {
        if let Some(title) = self.title() {
            listing.title = title.clone();
        }
        if let Some(amount) = self.price() {
            listing.price = price(amount, "/price")?;
        }
        if let Some(offer) = self.discount_price().into_option() {
            let offer = offer.map(|amount| price(*amount, "/discount_price"));
            listing.discount_price = offer.transpose()?;
        }
        self.weight().map(Clone::clone).apply_to(&mut listing.weight);
        self.storage_temperature().map(Clone::clone).apply_to(&mut listing.storage_temperature);
        if let Some(path) = self.categories().into_option() {
            listing.categories = path.cloned().unwrap_or_default();
        }
        Ok(listing)
    }
}
