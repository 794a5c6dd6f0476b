use ladework_model::prelude::*;
use rust_decimal::prelude::ToPrimitive;

use super::coordinate::EARTH_KM;
use super::{Coordinate, Latitude, Longitude};
use crate::{Distance, DistanceUnit};

/// The area between two parallels and two meridians, edges included.
///
/// It runs eastward from `west` to `east`, so it crosses the 180th meridian if `west` is greater.
///
/// # Examples
///
/// ```
/// use ladework_values::BoundingBox;
///
/// let fiji = BoundingBox::from_corners("-21, 176".parse()?, "-12, -178".parse()?)?;
/// assert!(fiji.contains("-16.8, -179.9".parse()?));
/// assert!(!fiji.contains("-16.8, 0".parse()?));
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[value(copy, check = Self::is_upright)]
pub struct BoundingBox {
    /// The southern edge.
    south: Latitude,
    /// The western edge.
    west: Longitude,
    /// The northern edge.
    north: Latitude,
    /// The eastern edge.
    east: Longitude,
}

impl BoundingBox {
    /// From its south-western and north-eastern corners.
    pub fn from_corners(
        south_west: Coordinate,
        north_east: Coordinate,
    ) -> Result<Self, Violations> {
        let (south, north) = (south_west.latitude(), north_east.latitude());
        Self::new(south, south_west.longitude(), north, north_east.longitude())
    }

    /// A box that holds every point within `radius` of `centre`, to narrow a search before
    /// measuring. If it reaches a pole, it has every longitude.
    pub fn around(centre: Coordinate, radius: Distance) -> Result<Self, Violations> {
        let kilometres = radius.value_in(DistanceUnit::Kilometre).to_f64().unwrap_or(f64::MAX);
        // A millimetre wider, so that rounding leaves no point of the rim outside.
        let arc = (kilometres + 1e-6) / EARTH_KM;
        let (latitude, longitude) = (centre.latitude().get(), centre.longitude().get());
        let (south, north) = (latitude - arc.to_degrees(), latitude + arc.to_degrees());
        let (west, east) = if south <= -90.0 || north >= 90.0 {
            (-180.0, 180.0)
        } else {
            let reach = (arc.sin() / latitude.to_radians().cos()).min(1.0).asin().to_degrees();
            let wrapped = |degrees: f64| (degrees + 180.0).rem_euclid(360.0) - 180.0;
            (wrapped(longitude - reach), wrapped(longitude + reach))
        };
        Self::from_corners(
            Coordinate::from_degrees(south.max(-90.0), west)?,
            Coordinate::from_degrees(north.min(90.0), east)?,
        )
    }

    /// Whether it has parts on both sides of the 180th meridian.
    pub fn crosses_antimeridian(self) -> bool {
        self.west().get() > self.east().get()
    }

    /// Whether `point` is inside or on an edge.
    pub fn contains(self, point: Coordinate) -> bool {
        let (latitude, longitude) = (point.latitude().get(), point.longitude().get());
        // A pole is on every meridian, and 180 and -180 are the same one.
        (self.south().get()..=self.north().get()).contains(&latitude)
            && (latitude.abs() >= 90.0
                || self.spans(longitude)
                || (longitude.abs() >= 180.0 && self.spans(-longitude)))
    }

    fn spans(self, longitude: f64) -> bool {
        let (past_west, before_east) =
            (longitude >= self.west().get(), longitude <= self.east().get());
        if self.crosses_antimeridian() {
            past_west || before_east
        } else {
            past_west && before_east
        }
    }

    fn is_upright(&self) -> Result<(), Violation> {
        if self.north().get() < self.south().get() {
            return Err(Violation::new("north_below_south", "must not be below south").at("/north"));
        }
        Ok(())
    }
}
