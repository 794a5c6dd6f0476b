//! Countries, postal addresses and points on the globe.

mod address;
mod bounding_box;
mod coordinate;
mod country;
mod country_names;

pub use self::address::Address;
pub use self::bounding_box::BoundingBox;
pub use self::coordinate::{Coordinate, Latitude, Longitude};
pub use self::country::CountryCode;
