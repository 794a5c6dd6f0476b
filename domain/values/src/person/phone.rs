use ladework_model::{Dice, Violation, Violations, value};
use phonenumber::metadata::{DATABASE, Descriptor};
use phonenumber::{Metadata, Mode, Type};

use crate::CountryCode;

/// A telephone number in E.164 form, such as +442079460958. Input may have spaces and punctuation.
///
/// It must have a calling code in use and a length that the code allows. Whether its range has
/// been assigned is not checked, since that changes every week.
///
/// # Examples
///
/// ```
/// use ladework_values::PhoneNumber;
///
/// let office = PhoneNumber::new("+44 (0)20 7946 0958")?;
/// assert_eq!(office.as_str(), "+442079460958");
/// assert_eq!(office, PhoneNumber::from_national("020 7946 0958", "GB".parse()?)?);
/// assert_eq!(office.national(), "020 7946 0958");
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[value(
    ordered, normalize(self::to_e164), chars = ..=16, check = Self::is_possible,
    example = "+442079460958", generate = any_number
)]
pub struct PhoneNumber(String);

impl PhoneNumber {
    /// From a number as it is dialled in `country`, which may also be an international one.
    pub fn from_national(number: &str, country: CountryCode) -> Result<Self, Violations> {
        let digits = without_punctuation(number);
        let plan = DATABASE.by_id(country.as_str()).filter(|_| is_digits(&digits));
        let Some(plan) = plan else { return Self::new(number) };
        let national = without_trunk_prefix(&digits, plan);
        // The library's parser strips a trunk prefix twice (8 800 in Russia), so it gets only what
        // is not a plain national number: exit codes, carrier codes, Argentina's 15.
        let unusual = (!is_national(plan, national))
            .then(|| phonenumber::parse(country.as_str().parse().ok(), &digits).ok());
        Self::new(match unusual.flatten() {
            Some(parsed) => parsed.format().mode(Mode::E164).to_string(),
            None => format!("+{}{national}", plan.country_code()),
        })
    }

    /// The country calling code: 44 for +442079460958.
    pub fn calling_code(&self) -> u16 {
        split(self.as_str()).map_or(0, |(plans, _)| plans[0].country_code())
    }

    /// The country whose numbering plan has it, if one does.
    pub fn country(&self) -> Option<CountryCode> {
        let (plans, national) = split(self.as_str())?;
        let plan = match plans[..] {
            [only] => only,
            _ => plans.into_iter().find(|plan| has(plan, national))?,
        };
        plan.id().parse().ok()
    }

    /// As it is written in its own country: `020 7946 0958`.
    pub fn national(&self) -> String {
        let parsed = phonenumber::parse(None, self.as_str()).ok();
        match parsed.filter(|it| it.format().mode(Mode::E164).to_string() == self.as_str()) {
            Some(parsed) => parsed.format().mode(Mode::National).to_string(),
            None => split(self.as_str()).map_or_else(String::new, |(plans, national)| {
                format!("{}{national}", plans[0].national_prefix().unwrap_or_default())
            }),
        }
    }

    fn is_possible(&self) -> Result<(), Violation> {
        let message = match split(self.as_str()) {
            Some((plans, national)) if plans.iter().any(|plan| fits(plan, national)) => {
                return Ok(());
            }
            Some(_) => "has too few or too many digits for its country code",
            None => "must be + and a country code, then the number, such as +44 20 7946 0958",
        };
        Err(Violation::new("invalid_phone_number", message))
    }
}

fn to_e164(text: &mut String) {
    *text = without_punctuation(&text.replace("(0)", ""));
    if let Some((plans, national)) = split(text) {
        *text = format!("+{}{}", plans[0].country_code(), without_trunk_prefix(national, plans[0]));
    }
}

fn without_punctuation(text: &str) -> String {
    // Address books wrap a number in direction marks.
    let is_punctuation = |c: &char| {
        c.is_whitespace()
            || matches!(c, '-' | '.' | '/' | '(' | ')' | '\u{2010}'..='\u{2015}')
            || matches!(c, '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}')
    };
    text.chars().filter(|c| !is_punctuation(c)).collect()
}

fn is_digits(text: &str) -> bool {
    (1..=20).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The numbering plans of the number's calling code, of which there is at least one, and the
/// digits after that code.
fn split(number: &str) -> Option<(Vec<&'static Metadata>, &str)> {
    let digits = number.strip_prefix('+').filter(|it| is_digits(it) && !it.starts_with('0'))?;
    (1..=3).find_map(|length| {
        let (code, national) = digits.split_at_checked(length)?;
        let plans = DATABASE.by_code(&code.parse::<u16>().ok()?)?;
        (!plans.is_empty()).then_some((plans, national))
    })
}

fn without_trunk_prefix<'a>(digits: &'a str, plan: &Metadata) -> &'a str {
    match plan.national_prefix().and_then(|prefix| digits.strip_prefix(prefix)) {
        Some(rest) if !is_national(plan, digits) && is_national(plan, rest) => rest,
        _ => digits,
    }
}

fn services(plan: &Metadata) -> impl Iterator<Item = &Descriptor> {
    use Type::{
        FixedLine, Mobile, Pager, PersonalNumber, PremiumRate, SharedCost, TollFree, Uan,
        Voicemail, Voip,
    };
    [
        FixedLine,
        Mobile,
        TollFree,
        PremiumRate,
        SharedCost,
        PersonalNumber,
        Voip,
        Pager,
        Uan,
        Voicemail,
    ]
    .into_iter()
    .filter_map(|service| plan.descriptors().get(service))
}

/// `is_match` looks only at how the digits start, so the length is checked too.
fn is_national(plan: &Metadata, digits: &str) -> bool {
    fits(plan, digits) && plan.descriptors().general().is_match(digits)
}

fn fits(plan: &Metadata, national: &str) -> bool {
    let mut lengths = services(plan).flat_map(Descriptor::possible_length);
    lengths.any(|length| usize::from(*length) == national.len())
}

fn has(plan: &Metadata, national: &str) -> bool {
    services(plan).any(|service| service.is_match(national))
}

fn any_number(dice: &mut Dice) -> String {
    let start = dice.pick(&["+1202555", "+44207946", "+3906698", "+7800555", "+20100123"]);
    format!("{start}{}", dice.text("0123456789", 4..=4))
}
