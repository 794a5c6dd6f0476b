//! Ready-made value objects: money, people, places, measures, time and shipping.
//!
//! Each is checked when it is made, read from JSON or loaded from a row, and can be a field of any
//! value, DTO or aggregate. No amount passes through a float, and no operation panics or wraps.
//!
//! ```
//! use ladework_model::{Reading, dto};
//! use ladework_values::{CountryCode, EmailAddress, Money, Quantity};
//!
//! #[dto]
//! struct Pledge {
//!     email: EmailAddress,
//!     country: CountryCode,
//!     each: Money,
//!     months: Quantity,
//! }
//!
//! let pledge: Pledge = Reading::api().json(
//!     r#"{"email": " Ada@Example.com", "country": "UK", "months": 12,
//!         "each": {"amount": 99.95, "currency": "GBP"}}"#,
//! )?;
//! assert_eq!(pledge.email().as_str(), "ada@example.com");
//! assert_eq!(pledge.country().as_str(), "GB");
//! assert_eq!(pledge.each().times(*pledge.months())?.to_string(), "1,199.40 GBP");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Subject | Values |
//! |---|---|
//! | Money | [`Money`], [`SignedMoney`], [`Currency`], [`Amount`], [`Percent`], [`Discount`], [`Quantity`], [`Rounding`] |
//! | People | [`EmailAddress`], [`PersonName`], [`Title`], and `PhoneNumber` with the feature `phone` |
//! | Places | [`CountryCode`], [`Address`], [`Latitude`], [`Longitude`], [`Coordinate`], [`BoundingBox`] |
//! | Measures | [`Distance`], [`Weight`], [`Temperature`] |
//! | Time | [`Timestamp`], [`StartDate`], [`EndDate`], and `TimeZone` and `DateRange` with the feature `zones` |
//! | Shipping | [`Carrier`], [`TrackingNumber`] |
//!
//! Both features are on by default.

mod measure;
mod money;
mod numeral;
mod person;
mod place;
mod shipping;
mod text_value;
mod time;
mod title;

pub use chrono::{DateTime, NaiveDate, NaiveTime, TimeDelta, Utc};
pub use measure::{Distance, DistanceUnit, Temperature, TemperatureUnit, Weight, WeightUnit};
pub use money::{
    Amount, Currency, Discount, Money, MoneyError, Percent, Quantity, Rounding, SignedMoney,
};
pub use numeral::grouped;
#[cfg(feature = "phone")]
pub use person::PhoneNumber;
pub use person::{EmailAddress, PersonName};
pub use place::{Address, BoundingBox, Coordinate, CountryCode, Latitude, Longitude};
pub use rust_decimal::Decimal;
pub use shipping::{Carrier, TrackingNumber, Verification};
#[cfg(feature = "zones")]
pub use time::{DateRange, TimeZone};
pub use time::{EndDate, StartDate, Timestamp};
pub use title::Title;
