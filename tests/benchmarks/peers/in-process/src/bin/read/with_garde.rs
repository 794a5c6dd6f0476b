//! The shop's `PlaceOrder` as a serde struct with garde's rules. Text is normalized in place, and
//! codes are looked up without allocating, with the crates that the shop's values use.

use chrono::{DateTime, Utc};
use garde::Validate;
use iso_currency::Currency;
use plain_shop::Result;
use rust_decimal::Decimal;
use serde::de::Error;
use serde::{Deserialize, Deserializer};

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
#[garde(custom(amounts_fit_the_currency))]
pub(crate) struct PlaceOrder {
    #[serde(alias = "orderId", deserialize_with = "trimmed")]
    #[garde(length(chars, min = 1, max = 64))]
    order_id: String,
    #[serde(deserialize_with = "currency")]
    #[garde(skip)]
    currency: Currency,
    #[garde(length(min = 1, max = 10_000), dive)]
    lines: Vec<Line>,
    #[serde(default, alias = "customerId", deserialize_with = "trimmed")]
    #[garde(length(chars, min = 1, max = 64))]
    customer_id: Option<String>,
    #[serde(default, deserialize_with = "lowercase")]
    #[garde(length(chars, min = 1, max = 254), inner(custom(is_email)))]
    email: Option<String>,
    #[serde(alias = "shipTo")]
    #[garde(dive)]
    ship_to: Option<Address>,
    #[serde(alias = "shippingFee")]
    #[garde(inner(custom(is_amount)))]
    shipping_fee: Option<Decimal>,
    #[garde(inner(custom(is_amount)))]
    discount: Option<Decimal>,
    #[garde(inner(custom(is_amount)))]
    tax: Option<Decimal>,
    #[serde(default, rename = "tax_included", alias = "taxIncluded")]
    #[garde(skip)]
    _tax_included: bool,
    #[serde(default, alias = "couponCode", deserialize_with = "uppercase")]
    #[garde(length(chars, min = 1, max = 255))]
    coupon_code: Option<String>,
    #[serde(default = "Utc::now", rename = "placed_at", alias = "placedAt")]
    #[garde(skip)]
    _placed_at: DateTime<Utc>,
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
struct Line {
    #[serde(deserialize_with = "uppercase")]
    #[garde(length(chars, min = 1, max = 64))]
    sku: String,
    #[garde(range(min = 1))]
    quantity: u32,
    #[serde(alias = "unitPrice")]
    #[garde(custom(is_amount))]
    unit_price: Decimal,
    #[serde(default, deserialize_with = "trimmed")]
    #[garde(length(chars, min = 1, max = 500))]
    name: Option<String>,
    #[serde(default, alias = "discountPercent")]
    #[garde(custom(is_percentage))]
    discount_percent: Decimal,
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
struct Address {
    #[serde(deserialize_with = "trimmed")]
    #[garde(length(chars, min = 1, max = 255))]
    line1: String,
    #[serde(deserialize_with = "trimmed")]
    #[garde(length(chars, min = 1, max = 255))]
    city: String,
    #[serde(rename = "country", deserialize_with = "country")]
    #[garde(skip)]
    _country: Country,
    #[serde(default, deserialize_with = "trimmed")]
    #[garde(length(chars, max = 255))]
    recipient: Option<String>,
    #[serde(default, deserialize_with = "trimmed")]
    #[garde(length(chars, max = 255))]
    organization: Option<String>,
    #[serde(default, deserialize_with = "trimmed")]
    #[garde(length(chars, max = 255))]
    line2: Option<String>,
    #[serde(default, alias = "dependentLocality", deserialize_with = "trimmed")]
    #[garde(length(chars, max = 255))]
    dependent_locality: Option<String>,
    #[serde(default, deserialize_with = "trimmed")]
    #[garde(length(chars, max = 255))]
    region: Option<String>,
    #[serde(default, alias = "postalCode", deserialize_with = "trimmed")]
    #[garde(length(chars, max = 64))]
    postal_code: Option<String>,
    #[serde(default, alias = "sortingCode", deserialize_with = "trimmed")]
    #[garde(length(chars, max = 64))]
    sorting_code: Option<String>,
}

/// An alpha-2 code. Under an alias, so that serde does not try to borrow it from the input.
type Country = &'static str;

impl PlaceOrder {
    pub(crate) fn first_sku(&self) -> &str {
        &self.lines[0].sku
    }
}

pub(crate) fn read(text: &str) -> Result<PlaceOrder> {
    let order: PlaceOrder = serde_json::from_str(text)?;
    order.validate()?;
    Ok(order)
}

fn require(holds: bool, message: &'static str) -> garde::Result {
    if holds { Ok(()) } else { Err(garde::Error::new(message)) }
}

fn is_amount(amount: &Decimal, (): &()) -> garde::Result {
    require(amount.is_sign_positive(), "must be at least 0")
}

fn is_percentage(percent: &Decimal, (): &()) -> garde::Result {
    require((Decimal::ZERO..=Decimal::ONE_HUNDRED).contains(percent), "must be from 0 to 100")
}

fn is_email(text: &str, (): &()) -> garde::Result {
    require(email_address::EmailAddress::is_valid(text), "must be an email address")
}

fn amounts_fit_the_currency(order: &PlaceOrder, (): &()) -> garde::Result {
    let decimals = order.currency.exponent().unwrap_or(0).into();
    let fits = |it: Decimal| it.scale() <= decimals || it.normalize().scale() <= decimals;
    let charges = [order.shipping_fee, order.discount, order.tax].into_iter().flatten();
    let mut amounts = order.lines.iter().map(|line| line.unit_price).chain(charges);
    require(amounts.all(fits), "has more decimals than the currency")
}

/// A text field, required or not.
trait Text {
    fn text(&mut self) -> Option<&mut String>;
}

impl Text for String {
    fn text(&mut self) -> Option<&mut String> {
        Some(self)
    }
}

impl Text for Option<String> {
    fn text(&mut self) -> Option<&mut String> {
        self.as_mut()
    }
}

type Read<'de, T, D> = std::result::Result<T, <D as Deserializer<'de>>::Error>;

fn trimmed<'de, D: Deserializer<'de>, T: Text + Deserialize<'de>>(from: D) -> Read<'de, T, D> {
    let mut field = T::deserialize(from)?;
    if let Some(text) = field.text().filter(|text| text.trim().len() != text.len()) {
        *text = text.trim().to_owned();
    }
    Ok(field)
}

fn uppercase<'de, D: Deserializer<'de>, T: Text + Deserialize<'de>>(from: D) -> Read<'de, T, D> {
    let mut field: T = trimmed(from)?;
    match field.text() {
        Some(text) if text.is_ascii() => text.make_ascii_uppercase(),
        Some(text) => *text = text.to_uppercase(),
        None => {}
    }
    Ok(field)
}

fn lowercase<'de, D: Deserializer<'de>, T: Text + Deserialize<'de>>(from: D) -> Read<'de, T, D> {
    let mut field: T = trimmed(from)?;
    match field.text() {
        Some(text) if text.is_ascii() => text.make_ascii_lowercase(),
        Some(text) => *text = text.to_lowercase(),
        None => {}
    }
    Ok(field)
}

fn currency<'de, D: Deserializer<'de>>(from: D) -> Read<'de, Currency, D> {
    Currency::from_code(<&str>::deserialize(from)?).ok_or_else(|| Error::custom("unknown currency"))
}

fn country<'de, D: Deserializer<'de>>(from: D) -> Read<'de, Country, D> {
    let known = rust_iso3166::from_alpha2(<&str>::deserialize(from)?);
    known.map(|country| country.alpha2).ok_or_else(|| Error::custom("unknown country"))
}
