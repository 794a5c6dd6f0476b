use email_address::EmailAddress as Syntax;
use ladework_model::shape::Rule;
use ladework_model::{Describe, Dice, Shape, Violation, value};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// SMTP's limit on a path, less its angle brackets.
const MOST_BYTES: usize = 254;

/// One email address, trimmed and in lower case. Both parts may be in any script.
///
/// # Examples
///
/// ```
/// use ladework_values::EmailAddress;
///
/// let email = EmailAddress::new(" Ada@Bücher.Example ")?;
/// assert_eq!((email.local_part(), email.domain()), ("ada", "bücher.example"));
/// assert!(EmailAddress::new("Ada <ada@example.com>").is_err());
/// # Ok::<(), ladework_model::Violations>(())
/// ```
// The rules see the lower-cased text, which can be longer, so what is printed is read again.
#[value(
    ordered, normalize(trim, lowercase, self::compose), chars = 1..=254,
    check = Self::is_one_address, by_hand(Describe)
)]
pub struct EmailAddress(String);

impl EmailAddress {
    /// What comes before the `@`.
    pub fn local_part(&self) -> &str {
        self.parts().0
    }

    /// What comes after the `@`.
    pub fn domain(&self) -> &str {
        self.parts().1
    }

    fn parts(&self) -> (&str, &str) {
        self.as_str().rsplit_once('@').unwrap_or_default()
    }

    fn is_one_address(&self) -> Result<(), Violation> {
        let (text, (local, domain)) = (self.as_str(), self.parts());
        if text.len() <= MOST_BYTES && is_local_part(local) && is_domain(domain) {
            return Ok(());
        }
        let message = if text.contains('<') {
            "must be the address alone, without a display name"
        } else if local.starts_with('"') || domain.starts_with('[') {
            "must be a plain address; quoted names and IP addresses are not taken"
        } else if local.contains('@') {
            "must be one address, with one @"
        } else if text.len() > MOST_BYTES || local.len() > 64 {
            "must be at most 64 bytes before the @, and 254 in all"
        } else if is_local_part(local) {
            "must have a full domain after the @, such as example.com"
        } else {
            "must be an email address, such as name@example.com"
        };
        Err(Violation::new("invalid_email", message))
    }
}

impl Describe for EmailAddress {
    fn shape() -> Shape {
        String::shape()
            .named("EmailAddress", "One email address, in any script. It is kept in lower case.")
            .rule(Rule::Normalized("trim"))
            .rule(Rule::Normalized("lowercase"))
            .rule(Rule::MinChars(1))
            .rule(Rule::MaxChars(254))
            .rule(Rule::Format("idn-email"))
            .rule(Rule::Custom("is_one_address"))
            .personal_as("erased-{}@erased.invalid")
            .example("ada@example.com")
            .generator(|dice| any_address(dice).into())
            .checked_by::<Self>()
    }
}

/// An accent typed after its letter becomes one character with it, so the two spellings are equal.
fn compose(text: &mut String) {
    if !text.is_ascii() {
        *text = text.nfc().collect();
    }
}

fn is_local_part(local: &str) -> bool {
    let unseen = |c: char| {
        c.is_whitespace()
            || c.is_control()
            || matches!(c, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
    };
    !local.starts_with('"')
        && Syntax::is_valid_local_part(local)
        && (local.is_ascii() || !local.contains(unseen))
}

fn is_domain(domain: &str) -> bool {
    if !domain.is_ascii() {
        // `Syntax` counts a label's UTF-8 bytes, takes any symbol inside it and refuses the marks
        // that end words in Indic scripts. So it is shown an ASCII letter for each real letter.
        let stand_in = |c: char| match c {
            _ if c.is_ascii() => c,
            _ if c.is_alphanumeric() || is_combining_mark(c) => 'x',
            '\u{b7}' | '\u{200c}' | '\u{200d}' | '\u{30fb}' => '-',
            _ => ' ',
        };
        return is_domain(&domain.chars().map(stand_in).collect::<String>());
    }
    let has_a_top_level = |(_, last): (&str, &str)| !last.bytes().all(|b| b.is_ascii_digit());
    !domain.starts_with('[')
        && domain.rsplit_once('.').is_some_and(has_a_top_level)
        && Syntax::is_valid_domain(domain)
}

fn any_address(dice: &mut Dice) -> String {
    let local = dice.text("abcxyz019+_'İéδ실", 1..=16);
    format!("{local}@{}.{}", dice.text("abcxyz01ü", 1..=12), dice.pick(&["example", "test"]))
}
