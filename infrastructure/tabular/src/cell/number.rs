//! Numbers as people write them: `1,234.50`, `1.234,50 €`, `(12)`, `15%`. No float is involved.

use super::convention::{Clue, Convention};
use super::{currency, text::is_digits};

/// What separates a number's whole part from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.50`
    Point,
    /// `1.234,50`
    Comma,
}

impl Convention for DecimalMark {
    const BOTH: [Self; 2] = [Self::Point, Self::Comma];
    const FLAG: &'static str = "--decimal-mark point or --decimal-mark comma";

    fn describe(self) -> &'static str {
        match self {
            Self::Point => "with a decimal point",
            Self::Comma => "with a decimal comma",
        }
    }
}

/// A number taken apart, before its column says which mark is the decimal one.
#[derive(Debug)]
pub(crate) struct Number<'a> {
    negative: bool,
    digits: &'a str,
    exponent: i8,
    /// A currency's sign or code, or `%`.
    pub(crate) unit: Option<&'a str>,
}

impl<'a> Number<'a> {
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let Some(first) = text.find(|c: char| c.is_ascii_digit()) else {
            return Self::accounting_zero(text);
        };
        let last = text.rfind(|c: char| c.is_ascii_digit())?;
        // The point of `.50` is the number's. That of `Rs.50` is the sign's.
        let bare_mark = text[..first]
            .strip_suffix(['.', ','])
            .filter(|rest| !rest.ends_with(char::is_alphabetic));
        let first = bare_mark.map_or(first, str::len);
        let (before, body, after) = (&text[..first], &text[first..=last], &text[last + 1..]);
        let (digits, exponent) = match body.split_once(['E', 'e']) {
            Some((digits, exponent)) => {
                (digits, exponent.parse().ok().filter(|e| (-30..=30).contains(e))?)
            }
            None => (body, 0),
        };

        let is_sign = |c: char| matches!(c, '-' | '−' | '+' | '(' | ')');
        let signs =
            |side: &str| side.chars().filter(|&c| is_sign(c)).collect::<String>().replace('−', "-");
        let negative = match (signs(before).as_str(), signs(after).as_str()) {
            ("" | "+", "") => false,
            ("-", "") | ("(", ")") => true,
            // Not `12,-`, which is a round price.
            ("", "-") if !after.starts_with(['.', ',']) => true,
            _ => return None,
        };
        let unit = match [before, after].map(|side| side.trim_matches(|c| is_sign(c) || c == ' ')) {
            ["", ""] => None,
            ["", "%"] => Some("%"),
            [sign, ""] | ["", sign] if currency::is_sign(sign) => Some(sign),
            [sign, code] if currency::is_sign(code) && currency::fits(sign, code) => Some(code),
            _ => return None,
        };
        Some(Self { negative, digits, exponent, unit })
    }

    /// `$ -` and `- €`, as a spreadsheet's accounting format shows zero.
    fn accounting_zero(text: &'a str) -> Option<Self> {
        let (before, after) = text.split_once(['-', '–', '—'])?;
        match [before.trim(), after.trim_matches([' ', '?'])] {
            [sign, ""] | ["", sign] if currency::is_sign(sign) => {
                Some(Self { negative: false, digits: "0", exponent: 0, unit: Some(sign) })
            }
            _ => None,
        }
    }

    /// As [`Self::clue`], for an amount in a currency that has no fractions.
    pub(crate) fn clue_if_whole(&self) -> Clue<DecimalMark> {
        match self.clue() {
            // A database may write 800 with three decimals, though not with a currency's sign.
            Clue::Ambiguous if self.unit.is_none() && self.digits.ends_with(".000") => {
                Clue::Ambiguous
            }
            Clue::Ambiguous if self.digits.contains(',') => Clue::Proves(DecimalMark::Point),
            Clue::Ambiguous => Clue::Proves(DecimalMark::Comma),
            other => other,
        }
    }

    /// The value, if it is the same whichever mark its column has.
    pub(crate) fn certain(&self) -> Option<String> {
        let plain = DecimalMark::BOTH.into_iter().find_map(|mark| self.plain(mark));
        plain.filter(|_| self.clue() != Clue::Ambiguous)
    }

    pub(crate) fn clue(&self) -> Clue<DecimalMark> {
        if !self.digits.contains(['.', ',']) {
            return Clue::Neutral;
        }
        match DecimalMark::BOTH.map(|mark| self.split(mark).is_some()) {
            [true, true] => Clue::Ambiguous,
            [true, false] => Clue::Proves(DecimalMark::Point),
            [false, true] => Clue::Proves(DecimalMark::Comma),
            [false, false] => Clue::Neutral,
        }
    }

    /// The one plain spelling of the value, so that `14`, `14.00` and `14,0` give one command.
    pub(crate) fn plain(&self, mark: DecimalMark) -> Option<String> {
        const ROOM: &str = "000000000000000000000000000000";
        let (whole, fraction) = self.split(mark)?;
        let room = &ROOM[..usize::from(self.exponent.unsigned_abs())];
        let mut digits = String::from(room);
        digits.extend(whole.chars().filter(char::is_ascii_digit));
        let point = digits.len().checked_add_signed(self.exponent.into())?;
        digits.extend([fraction, room]);

        let (whole, fraction) =
            (digits[..point].trim_start_matches('0'), digits[point..].trim_end_matches('0'));
        let sign =
            if self.negative && !(whole.is_empty() && fraction.is_empty()) { "-" } else { "" };
        let whole = if whole.is_empty() { "0" } else { whole };
        Some([sign, whole, if fraction.is_empty() { "" } else { "." }, fraction].concat())
    }

    /// If `text` has two readings, a spelling of it that has only the one with this mark.
    pub(crate) fn respelled(&self, text: &str, mark: DecimalMark) -> Option<String> {
        let (whole, _) = self.split(mark).filter(|_| self.clue() == Clue::Ambiguous)?;
        let digits = if whole == self.digits {
            whole.replace(['.', ','], "")
        } else {
            format!("{}0", self.digits)
        };
        Some(text.replacen(self.digits, &digits, 1))
    }

    /// The whole part, still grouped, and the fraction.
    fn split(&self, mark: DecimalMark) -> Option<(&'a str, &'a str)> {
        let (mark, grouping) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) = self.digits.split_once(mark).unwrap_or((self.digits, "0"));
        let sound = match whole.chars().find(|c| !c.is_ascii_digit()) {
            None => true,
            Some(found) => {
                self.exponent == 0
                    && [grouping, ' ', '\u{2009}', '\'', '’'].contains(&found)
                    && is_grouped(whole, found)
            }
        };
        (sound && is_digits(fraction)).then_some((whole, fraction))
    }
}

/// In threes, or in twos above the last three as in India.
fn is_grouped(whole: &str, separator: char) -> bool {
    let groups: Vec<_> = whole.split(separator).collect();
    let [first, middle @ .., last] = groups.as_slice() else { return false };
    let in_groups_of = |size| first.len() <= size && middle.iter().all(|group| group.len() == size);
    groups.iter().all(|group| is_digits(group))
        && !first.starts_with('0')
        && last.len() == 3
        && (in_groups_of(3) || in_groups_of(2))
}

#[cfg(test)]
mod tests;
