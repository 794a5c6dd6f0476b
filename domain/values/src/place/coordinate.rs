use std::fmt;
use std::str::FromStr;

use ladework_model::prelude::*;
use rust_decimal::Decimal;

use crate::{Distance, DistanceUnit};

/// The Earth's mean radius.
pub(super) const EARTH_KM: f64 = 6371.0;

/// Degrees north of the equator, from -90 to 90.
///
/// # Examples
///
/// ```
/// use ladework_values::Latitude;
///
/// assert!(Latitude::new(-90.0).is_ok());
/// assert!(Latitude::new(f64::NAN).is_err());
/// ```
#[value(copy, range = -90.0..=90.0, example = 30.0444)]
pub struct Latitude(f64);

/// Degrees east of Greenwich, from -180 to 180.
///
/// # Examples
///
/// ```
/// use ladework_values::Longitude;
///
/// assert!(Longitude::new(180.0).is_ok());
/// assert!(Longitude::new(180.5).is_err());
/// ```
#[value(copy, range = -180.0..=180.0, example = 31.2357)]
pub struct Longitude(f64);

/// A point on the Earth.
///
/// # Examples
///
/// ```
/// use ladework_values::Coordinate;
///
/// let cairo = Coordinate::from_degrees(30.0444, 31.2357)?;
/// let alexandria = "31.2001, 29.9187".parse()?;
/// assert_eq!(format!("{:.2}", cairo.kilometres_to(alexandria)), "179.98");
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[value(copy, by_hand(Display, FromStr))]
pub struct Coordinate {
    /// Degrees north of the equator.
    #[input(alias = "lat")]
    latitude: Latitude,
    /// Degrees east of Greenwich.
    #[input(alias = "lng", alias = "lon")]
    longitude: Longitude,
}

impl Coordinate {
    /// From plain degrees, latitude first.
    pub fn from_degrees(latitude: f64, longitude: f64) -> Result<Self, Violations> {
        Self::of(Latitude::new(latitude), Longitude::new(longitude))
    }

    /// The way to `other` along a great circle, by the haversine formula on a sphere of 6371 km.
    pub fn kilometres_to(self, other: Self) -> f64 {
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let (from, to) = (self.latitude().get(), other.latitude().get());
        let across = haversine(other.longitude().get() - self.longitude().get());
        let chord = haversine(to - from) + from.to_radians().cos() * to.to_radians().cos() * across;
        // Rounding can take antipodes just past 1, where the arcsine is NaN.
        2.0 * EARTH_KM * chord.clamp(0.0, 1.0).sqrt().asin()
    }

    /// The same way, to the millimetre. `None` for the same place, since a distance is positive.
    pub fn distance_to(self, other: Self) -> Option<Distance> {
        let kilometres = Decimal::try_from(self.kilometres_to(other)).ok()?.round_dp(6);
        Distance::new(kilometres, DistanceUnit::Kilometre).ok()
    }

    fn of(
        latitude: Result<Latitude, Violations>,
        longitude: Result<Longitude, Violations>,
    ) -> Result<Self, Violations> {
        if let (Ok(latitude), Ok(longitude)) = (&latitude, &longitude) {
            return Self::new(*latitude, *longitude);
        }
        let latitude = latitude.err().unwrap_or_default().under("/latitude");
        let longitude = longitude.err().unwrap_or_default().under("/longitude");
        Err(latitude.into_iter().chain(longitude).collect())
    }
}

/// `30.0444, 31.2357`
impl fmt::Display for Coordinate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.latitude(), self.longitude())
    }
}

impl FromStr for Coordinate {
    type Err = Violations;

    fn from_str(text: &str) -> Result<Self, Violations> {
        let message = "must be a latitude and a longitude, such as 30.0444, 31.2357";
        let (latitude, longitude) =
            text.split_once(',').ok_or_else(|| Violation::new("invalid_coordinate", message))?;
        Self::of(latitude.parse(), longitude.parse())
    }
}
