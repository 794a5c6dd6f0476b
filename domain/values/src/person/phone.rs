use ladework_model::__private::is_stored;
use ladework_model::{Dice, Violation, Violations, value};
use phonenumber::metadata::{DATABASE, Descriptor};
use phonenumber::{Metadata, Mode, Type};
use unicode_normalization::UnicodeNormalization;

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
    example = "+442079460958", generate = any_number, personal = "+12025550100"
)]
pub struct PhoneNumber(String);

impl PhoneNumber {
    /// From a number as it is dialled in `country`, which may also be an international one.
    pub fn from_national(number: &str, country: CountryCode) -> Result<Self, Violations> {
        let digits = without_punctuation(number);
        let plan = DATABASE.by_id(country.as_str()).filter(|_| is_digits(&digits));
        let Some(plan) = plan else { return Self::new(number) };
        let national = without_home_prefixes(&digits, plan);
        // The library's parser strips a trunk prefix twice (8 800 in Russia), so it gets only what
        // is not a national number, such as one behind an exit code.
        let unusual = (!is_national(plan, &national))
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
    *text = without_punctuation(&text.nfkc().collect::<String>().replace("(0)", ""));
    let Some((plans, national)) = split(text) else { return };
    let plan = plans.iter().find(|plan| plan.is_main_country_for_code()).unwrap_or(&plans[0]);
    // A stored number that has a possible length stays the number, and the key, that it is.
    let is_settled = (is_stored() && plans.iter().any(|plan| fits(plan, national)))
        || plans.iter().any(|plan| is_assigned(plan, national));
    if !is_settled {
        *text = format!("+{}{}", plan.country_code(), without_home_prefixes(national, plan));
    }
}

fn without_punctuation(text: &str) -> String {
    // Address books wrap a number in direction marks.
    let is_punctuation = |c: &char| {
        c.is_whitespace()
            || matches!(c, '-' | '.' | '/' | '(' | ')' | '\u{2010}'..='\u{2015}')
            || matches!(c, '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}')
    };
    // Japanese and Chinese keyboards type full-width digits.
    text.nfkc().filter(|c| !is_punctuation(c)).map(to_ascii_digit).collect()
}

/// Arabic, Persian, Devanagari, Bengali and Thai keyboards have digits of their own.
fn to_ascii_digit(typed: char) -> char {
    let zeros = ['\u{660}', '\u{6f0}', '\u{966}', '\u{9e6}', '\u{e50}'];
    let digit = |zero| char::from_digit(u32::from(typed).checked_sub(u32::from(zero))?, 10);
    zeros.into_iter().find_map(digit).unwrap_or(typed)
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

/// Drops what is dialled only at home: a trunk prefix such as 0 or 8 0, a carrier's code, or the 15
/// of an Argentine mobile. A reading that is an assigned number wins over one that only could be.
fn without_home_prefixes(digits: &str, plan: &Metadata) -> String {
    let trunk = plan.national_prefix().and_then(|prefix| digits.strip_prefix(prefix));
    let rewritten = plan.national_prefix_for_parsing().and_then(|prefixes| {
        let found = prefixes.captures(digits)?;
        let whole = found.get(0).filter(|whole| whole.start() == 0)?;
        let mut kept = String::new();
        let rule = plan.national_prefix_transform_rule();
        if let Some(rule) = rule.filter(|_| found.get(found.len() - 1).is_some()) {
            found.expand(rule, &mut kept);
        }
        Some(kept + &digits[whole.end()..])
    });
    // Mexico's mobiles had a 1 after the country code until 2019, and address books still do.
    let mexican = digits.strip_prefix('1').filter(|_| plan.id() == "MX");
    let readings = [Some(digits), trunk, rewritten.as_deref(), mexican];
    let first = |test: fn(&Metadata, &str) -> bool| {
        readings.into_iter().flatten().find(|reading| test(plan, reading))
    };
    first(is_assigned).or_else(|| first(is_national)).unwrap_or(digits).to_owned()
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

/// Whether all of the digits are in a range that one of the plan's services has.
fn is_assigned(plan: &Metadata, national: &str) -> bool {
    services(plan).filter(|service| service.is_match(national)).any(|service| {
        // The library's patterns are not anchored, and the first match need not be the longest.
        let pattern = service.national_number();
        let anchored = || regex_lite::Regex::new(&format!("(?x)^(?:{})$", pattern.as_str()));
        pattern.find(national).is_some_and(|found| found.end() == national.len())
            || anchored().is_ok_and(|anchored| anchored.is_match(national))
    })
}

fn has(plan: &Metadata, national: &str) -> bool {
    services(plan).any(|service| service.is_match(national))
}

fn any_number(dice: &mut Dice) -> String {
    let start = dice.pick(&["+1202555", "+44207946", "+3906698", "+7800555", "+20100123"]);
    format!("{start}{}", dice.text("0123456789", 4..=4))
}
