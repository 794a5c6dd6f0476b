use std::collections::BTreeMap;
use std::str::FromStr;
use std::sync::LazyLock;

use ladework_model::shape::{Kind, Rule};
use ladework_model::{Describe, Dice, Shape, Violation, Violations};

use super::withdrawn::WITHDRAWN;
use crate::text_value::text_value;

/// An ISO 4217 currency that has a minor unit. One that has been withdrawn stays readable.
///
/// ```
/// use ladework_values::Currency;
///
/// let dinar: Currency = "iqd".parse()?;
/// assert_eq!((dinar.code(), dinar.decimals()), ("IQD", 3));
/// assert!("XAU".parse::<Currency>().is_err());
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Currency(Entry);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Entry {
    Listed(iso_currency::Currency),
    /// Its place in [`WITHDRAWN`].
    Withdrawn(u8),
}

impl Currency {
    /// The euro.
    pub const EUR: Self = Self(Entry::Listed(iso_currency::Currency::EUR));
    /// The pound sterling.
    pub const GBP: Self = Self(Entry::Listed(iso_currency::Currency::GBP));
    /// The Japanese yen.
    pub const JPY: Self = Self(Entry::Listed(iso_currency::Currency::JPY));
    /// The United States dollar.
    pub const USD: Self = Self(Entry::Listed(iso_currency::Currency::USD));

    /// The three-letter code.
    pub fn code(self) -> &'static str {
        match self.0 {
            Entry::Listed(currency) => currency.code(),
            Entry::Withdrawn(at) => WITHDRAWN[usize::from(at)].0,
        }
    }

    /// The three-digit code.
    pub fn numeric(self) -> u16 {
        match self.0 {
            Entry::Listed(currency) => currency.numeric(),
            Entry::Withdrawn(at) => WITHDRAWN[usize::from(at)].1,
        }
    }

    /// The name in English.
    pub fn name(&self) -> &str {
        match &self.0 {
            Entry::Listed(currency) => currency.name(),
            Entry::Withdrawn(at) => WITHDRAWN[usize::from(*at)].3,
        }
    }

    /// How many decimals its amounts have: 2 for USD, 0 for JPY, 3 for IQD.
    pub fn decimals(self) -> u32 {
        match self.0 {
            Entry::Listed(currency) => currency.exponent().map_or(0, u32::from),
            Entry::Withdrawn(at) => WITHDRAWN[usize::from(at)].2.into(),
        }
    }

    /// A currency for generated tests, with each number of decimals among the choices.
    pub(super) fn any(dice: &mut Dice) -> Self {
        use iso_currency::Currency::{CLF, EGP, EUR, GBP, IQD, JPY, USD};
        Self(Entry::Listed(dice.pick(&[USD, EUR, GBP, EGP, JPY, IQD, CLF])))
    }
}

/// Every amount that is loaded comes through here, and `from_code` tries the codes one by one.
fn find(code: &str) -> Option<iso_currency::Currency> {
    fn packed(code: &str) -> Option<u32> {
        let [first, second, third] = code.as_bytes().try_into().ok()?;
        Some(u32::from_be_bytes([0, first, second, third]))
    }
    static BY_CODE: LazyLock<BTreeMap<Option<u32>, iso_currency::Currency>> = LazyLock::new(|| {
        let numbered = (0..1000).filter_map(iso_currency::Currency::from_numeric);
        numbered.map(|currency| (packed(currency.code()), currency)).collect()
    });
    // The index lacks a currency that shares its number with another.
    BY_CODE.get(&packed(code)).copied().or_else(|| iso_currency::Currency::from_code(code))
}

impl FromStr for Currency {
    type Err = Violations;

    fn from_str(code: &str) -> Result<Self, Violations> {
        let withdrawn = || {
            let mut entries = WITHDRAWN.iter().zip(0..);
            entries.find(|(entry, _)| entry.0.eq_ignore_ascii_case(code.trim()))
        };
        let message = match find(code).or_else(|| find(&code.trim().to_ascii_uppercase())) {
            Some(listed) if listed.exponent().is_some() => return Ok(Self(Entry::Listed(listed))),
            Some(_) => "has no minor unit in ISO 4217, so it cannot be counted as money",
            None => match withdrawn() {
                Some((_, at)) => return Ok(Self(Entry::Withdrawn(at))),
                None => "must be an ISO 4217 currency code, such as USD",
            },
        };
        Err(Violation::new("unknown_currency", message).into())
    }
}

/// In the order of their codes.
impl Ord for Currency {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.code().cmp(other.code())
    }
}

impl PartialOrd for Currency {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Describe for Currency {
    fn shape() -> Shape {
        Shape::new(Kind::Text)
            .named("Currency", "An ISO 4217 currency code.")
            .rule(Rule::Normalized("trim"))
            .rule(Rule::Normalized("uppercase"))
            .rule(Rule::MinChars(3))
            .rule(Rule::MaxChars(3))
            .rule(Rule::Custom("iso_4217"))
            .example("USD")
            .generator(|dice| Self::any(dice).code().into())
    }
}

text_value!(Currency, code);
