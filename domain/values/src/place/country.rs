use std::str::FromStr;

use ladework_model::shape::{Kind, Rule};
use ladework_model::{Describe, Shape, Violation, Violations};

use super::country_names;
use crate::text_value::text_value;

/// An ISO 3166-1 country, or Kosovo, Ascension or Tristan da Cunha, printed as its two-letter code.
///
/// It is read from a two- or three-letter code in any case, or from a name.
///
/// ```
/// use ladework_values::CountryCode;
///
/// for (text, code) in [("eg", "EG"), ("UK", "GB"), ("USA", "US"), ("Cote d'Ivoire", "CI")] {
///     assert_eq!(text.parse::<CountryCode>()?.as_str(), code);
/// }
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CountryCode(&'static str);

/// Places with a post and a numbering plan of their own, which ISO 3166 has not assigned a code.
/// It reserves the first two, and the European Commission assigned the third.
pub(super) const UNASSIGNED: [(&str, &str, &str); 3] =
    [("AC", "ASC", "Ascension Island"), ("TA", "TAA", "Tristan da Cunha"), ("XK", "XKX", "Kosovo")];

/// The codes, at the place that their two letters give.
static BY_LETTERS: [Option<&str>; 26 * 26] = {
    let mut codes = [None; 26 * 26];
    let mut index = 0;
    while index < UNASSIGNED.len() + rust_iso3166::ALL_ALPHA2.len() {
        let code = match index.checked_sub(UNASSIGNED.len()) {
            Some(index) => rust_iso3166::ALL_ALPHA2[index],
            None => UNASSIGNED[index].0,
        };
        if let Some(place) = place_of(code) {
            codes[place] = Some(code);
        }
        index += 1;
    }
    codes
};

const fn place_of(code: &str) -> Option<usize> {
    let &[first @ b'A'..=b'Z', second @ b'A'..=b'Z'] = code.as_bytes() else { return None };
    Some((first - b'A') as usize * 26 + (second - b'A') as usize)
}

impl CountryCode {
    /// The two-letter code.
    pub const fn as_str(self) -> &'static str {
        self.0
    }

    /// The three-letter code.
    pub fn alpha3(self) -> &'static str {
        self.entry().1
    }

    /// The short name in English, as ISO 3166 has it.
    pub fn name(self) -> &'static str {
        self.entry().2
    }

    fn entry(self) -> (&'static str, &'static str, &'static str) {
        let assigned = rust_iso3166::from_alpha2(self.0).map(|it| (it.alpha2, it.alpha3, it.name));
        assigned.or_else(|| UNASSIGNED.into_iter().find(|it| it.0 == self.0)).unwrap_or_default()
    }

    /// Every country, in the order of their codes.
    pub fn all() -> impl Iterator<Item = Self> {
        BY_LETTERS.iter().flatten().copied().map(Self)
    }
}

impl FromStr for CountryCode {
    type Err = Violations;

    fn from_str(text: &str) -> Result<Self, Violations> {
        let code = place_of(text).and_then(|place| BY_LETTERS[place]);
        code.or_else(|| country_names::code_of(text)).map(Self).ok_or_else(|| {
            let message =
                "must be a country's ISO 3166 code or English name, such as DE or Germany";
            Violation::new("unknown_country", message).into()
        })
    }
}

impl Describe for CountryCode {
    fn shape() -> Shape {
        Shape::new(Kind::Text)
            .named("CountryCode", "An ISO 3166 alpha-2 code. Input also takes a country's name.")
            .rule(Rule::Normalized("country_code"))
            .rule(Rule::MinChars(2))
            .rule(Rule::MaxChars(2))
            .rule(Rule::Custom("iso_3166"))
            .example("DE")
            .generator(|dice| dice.pick(&Self::all().collect::<Vec<_>>()).as_str().into())
    }
}

text_value!(CountryCode, as_str);
