use ladework_model::prelude::*;

use super::CountryCode;

/// Where a postal address has no city: city states, small islands, and countries whose post goes
/// by area or prefecture.
const WITHOUT_CITIES: &[&str] =
    &["AC", "AE", "GI", "HK", "JP", "KI", "KY", "MC", "MO", "NR", "SG", "TA", "TV", "VA"];

/// A postal address in any country.
///
/// Only the street line, the country and, where addresses have one, the city are required. Many
/// countries have no postal code and real ones are spelled loosely, so no pattern refuses one.
///
/// # Examples
///
/// ```
/// use ladework_values::Address;
///
/// let address = Address::builder()
///     .line1("Åkergatan 24")
///     .city("Bräcke")
///     .postal_code("S-844 67")
///     .country("Sweden".parse()?)
///     .build()?;
/// assert_eq!(address.one_line(), "Åkergatan 24, Bräcke, S-844 67, SE");
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[value(check = Self::has_its_city)]
pub struct Address {
    /// The street and number, or a post office box.
    #[rule(normalize(trim), chars = 1..=255)]
    #[personal]
    line1: String,
    /// The city, town or village. It may be empty where addresses have none, as in Singapore.
    #[rule(normalize(trim), chars = ..=255)]
    #[input(default = blank)]
    #[personal]
    city: String,
    /// The country.
    country: CountryCode,
    /// The person who receives the post.
    #[rule(normalize(trim, blank_is_none), chars = 1..=255)]
    #[personal]
    recipient: Option<String>,
    /// The company or institution.
    #[rule(normalize(trim, blank_is_none), chars = 1..=255)]
    #[personal]
    organization: Option<String>,
    /// The flat, floor or building.
    #[rule(normalize(trim, blank_is_none), chars = 1..=255)]
    #[personal]
    line2: Option<String>,
    /// A district or neighbourhood within the city.
    #[rule(normalize(trim, blank_is_none), chars = 1..=255)]
    #[personal]
    dependent_locality: Option<String>,
    /// The state, province or county.
    #[rule(normalize(trim, blank_is_none), chars = 1..=255)]
    #[personal]
    region: Option<String>,
    /// The postal code, as it was written.
    #[rule(normalize(trim, blank_is_none), chars = 1..=64)]
    #[personal]
    postal_code: Option<String>,
    /// A code for sorting the post, such as France's CEDEX.
    #[rule(normalize(trim, blank_is_none), chars = 1..=64)]
    #[personal]
    sorting_code: Option<String>,
}

impl Address {
    /// The parts from the recipient to the country, with commas between: for a list or a log.
    /// It is not any country's layout for a label.
    pub fn one_line(&self) -> String {
        let parts = [
            self.recipient(),
            self.organization(),
            Some(self.line1()),
            self.line2(),
            self.dependent_locality(),
            Some(self.city()),
            self.region(),
            self.postal_code(),
            self.sorting_code(),
            Some(self.country().as_str()),
        ];
        let lines = parts.into_iter().flatten().flat_map(|part| part.split(['\r', '\n']));
        lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(", ")
    }

    fn has_its_city(&self) -> Result<(), Violation> {
        if self.city().is_empty() && !WITHOUT_CITIES.contains(&self.country().as_str()) {
            return Err(Violation::new("required", "is required").at("/city"));
        }
        Ok(())
    }
}
