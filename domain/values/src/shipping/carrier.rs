use std::cmp::Reverse;
use std::fmt::Write;

use ladework_model::{Violation, value};

use super::TrackingNumber;
use super::format::Fit;
use super::known::{KNOWN, Known, POST};

/// A company that carries parcels. A well-known one gets its usual spelling, and any other keeps
/// the name that was given.
///
/// # Examples
///
/// ```
/// use ladework_values::{Carrier, Verification};
///
/// assert_eq!(Carrier::new("Federal Express")?.name(), "FedEx");
///
/// let ups = Carrier::new("ups")?;
/// let number = "1Z999AA10123456784".parse()?;
/// assert_eq!(ups.verify(&number)?, Verification::Verified);
/// assert_eq!(Carrier::detect(&number), [ups]);
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[value(
    ordered, normalize(self::usual_spelling), chars = 1..=100, check = Self::is_printable,
    example = "FedEx"
)]
pub struct Carrier(String);

/// What is known of a tracking number that was not refused.
#[value]
#[non_exhaustive]
pub enum Verification {
    /// It has one of its carrier's shapes, and the check digit is right.
    Verified,
    /// The carrier or the shape is unknown, or the shape has no check digit.
    Unverified,
}

impl Carrier {
    /// The name.
    pub fn name(&self) -> &str {
        self.as_str()
    }

    /// Whether its tracking numbers can be verified.
    pub fn is_known(&self) -> bool {
        Known::named(self.name()).is_some()
    }

    /// The known carriers that may have issued `number`, the likeliest first.
    ///
    /// Several carriers use plain digits of the same length, so there can be more than one.
    pub fn detect(number: &TrackingNumber) -> Vec<Self> {
        let claims = KNOWN.iter().filter_map(|known| Some((known.claim(number.as_str())?, known)));
        let mut claims: Vec<_> = claims.filter(|(fit, _)| *fit != Fit::Wrong).collect();
        claims.sort_by_key(|(fit, _)| Reverse(*fit));
        claims.into_iter().filter_map(|(_, known)| Self::new(known.name).ok()).collect()
    }

    /// Refuses a number that has one of this carrier's shapes but fits none of their check digits,
    /// as `wrong_check_digit`. Carriers add formats, so an unknown shape is not refused.
    /// Hyphens and points do not count. Two of its numbers in one are `several_numbers`.
    pub fn verify(&self, number: &TrackingNumber) -> Result<Verification, Violation> {
        let Some(known) = Known::named(self.name()) else { return Ok(Verification::Unverified) };
        let bare = number.as_str().replace(['-', '.'], "");
        match known.fit(&bare) {
            None if known.is_several(&bare) => Err(Violation::new(
                "several_numbers",
                format!("is more than one number of {self}; give one"),
            )),
            Some(Fit::Right) => Ok(Verification::Verified),
            Some(Fit::Unchecked) | None => Ok(Verification::Unverified),
            Some(Fit::Wrong) => Err(Violation::new(
                "wrong_check_digit",
                format!("has the wrong check digit for {self}; look for a mistyped character"),
            )),
        }
    }

    /// The carrier's page for `number`, if it has one that is known.
    pub fn tracking_url(&self, number: &TrackingNumber) -> Option<String> {
        let mut known = Known::named(self.name())?;
        if matches!(number.as_str(), "N/A" | "NA" | "NONE" | "-") {
            return None;
        }
        if known.name == POST {
            // International post has no page of its own, but the service that took the item may.
            known = KNOWN.iter().find(|it| it.postal && it.claim(number.as_str()).is_some())?;
        }
        let mut url = known.page?.to_owned();
        for byte in number.as_str().bytes() {
            if byte.is_ascii_alphanumeric() || byte == b'-' {
                url.push(byte.into());
            } else {
                write!(url, "%{byte:02X}").ok()?;
            }
        }
        Some(url)
    }

    fn is_printable(&self) -> Result<(), Violation> {
        super::printable(self.name())
    }
}

fn usual_spelling(name: &mut String) {
    // Every stored name of a known carrier stops here.
    if Known::named(name).is_some() {
        return;
    }
    match Known::spelled(name) {
        Some(known) => known.name.clone_into(name),
        None => ladework_model::rules::collapse_spaces(name),
    }
}
