use ladework_model::prelude::*;
use ladework_values::{Money, MoneyError, Temperature, Title, Weight};

use super::{CURRENCY, CategoryId, ProductAdded, ProductRepriced, Sku};

/// The identity of a [`Product`]: its SKU.
pub type ProductId = Id<Product>;

/// Something that the shop sells.
#[aggregate(key = Sku, check = Self::has_sound_prices)]
pub struct Product {
    id: Id<Product>,
    /// What buyers see.
    title: Title,
    /// The usual price.
    price: Money,
    /// A lower price, while it is on offer.
    discount_price: Option<Money>,
    /// What one weighs.
    weight: Option<Weight>,
    /// The temperature that it has to be kept at.
    storage_temperature: Option<Temperature>,
    /// The path to it, from the widest category to the narrowest.
    categories: Vec<CategoryId>,
    events: Events,
}

/// What the catalog says about a product. [`Product::add`] and [`Product::revise`] check it.
#[derive(Clone, Debug, PartialEq)]
pub struct Listing {
    /// What buyers see.
    pub title: Title,
    /// The usual price, in the catalog's [`CURRENCY`].
    pub price: Money,
    /// A lower price, while it is on offer.
    pub discount_price: Option<Money>,
    /// What one weighs.
    pub weight: Option<Weight>,
    /// The temperature that it has to be kept at.
    pub storage_temperature: Option<Temperature>,
    /// The path to it, from the widest category to the narrowest.
    pub categories: Vec<CategoryId>,
}

impl Product {
    /// Puts a product in the catalog.
    pub fn add(id: ProductId, listing: Listing) -> Result<Self, Violations> {
        let Listing { title, price, discount_price, weight, storage_temperature, categories } =
            listing;
        check_prices(price, discount_price)?;
        let mut events = Events::default();
        events.record(ProductAdded::new(id.clone(), discount_price.unwrap_or(price)));
        Ok(Self {
            id,
            title,
            price,
            discount_price,
            weight,
            storage_temperature,
            categories,
            events,
        })
    }

    /// A copy of its listing, to edit and give to [`Self::revise`].
    pub fn listing(&self) -> Listing {
        Listing {
            title: self.title.clone(),
            price: self.price,
            discount_price: self.discount_price,
            weight: self.weight,
            storage_temperature: self.storage_temperature,
            categories: self.categories.clone(),
        }
    }

    /// Replaces its listing.
    pub fn revise(&mut self, listing: Listing) -> Result<(), Violations> {
        check_prices(listing.price, listing.discount_price)?;
        let from = self.selling_price();
        Listing {
            title: self.title,
            price: self.price,
            discount_price: self.discount_price,
            weight: self.weight,
            storage_temperature: self.storage_temperature,
            categories: self.categories,
        } = listing;
        if self.selling_price() != from {
            self.events.record(ProductRepriced::new(self.id.clone(), from, self.selling_price()));
        }
        Ok(())
    }

    /// What a buyer pays today.
    pub fn selling_price(&self) -> Money {
        self.discount_price.unwrap_or(self.price)
    }

    /// How much less than the usual price that is.
    pub fn savings(&self) -> Result<Money, MoneyError> {
        self.price.checked_sub(self.selling_price())
    }

    fn has_sound_prices(&self) -> Result<(), Violations> {
        check_prices(self.price, self.discount_price)
    }
}

fn check_prices(price: Money, discount_price: Option<Money>) -> Result<(), Violations> {
    if price.currency() != CURRENCY {
        return Err(Violation::new("wrong_currency", format!("must be in {CURRENCY}"))
            .at("/price")
            .into());
    }
    let violation = match discount_price.map(|offer| offer.compare(price)) {
        Some(Err(mixed)) => mixed.violation(),
        Some(Ok(order)) if order.is_ge() => {
            Violation::new("too_large", format!("must be less than the price, {price}"))
        }
        _ => return Ok(()),
    };
    Err(violation.at("/discount_price").into())
}
