use super::check_digit::CheckDigit;

/// One shape of tracking number, and how it is checked.
#[derive(Debug, Clone, Copy)]
pub(super) struct Format {
    /// One of these opens the number. In them `#` is any digit, `@` any letter, `*` either, and
    /// any other character is itself.
    starts: &'static [&'static str],
    /// The lengths that the whole number may have.
    lengths: &'static [usize],
    /// The mask for the rest of the number: its last character closes the number, and its first
    /// repeats to fill the middle.
    rest: &'static str,
    check: Option<Check>,
}

#[derive(Debug, Clone, Copy)]
struct Check {
    digit: CheckDigit,
    /// Counted before the serial number, although it is not printed.
    implied: &'static str,
    /// How many characters come before the serial number.
    before: usize,
    /// How many characters come after the check digit.
    after: usize,
}

/// What a format makes of the check digit of a number that has its shape. Better evidence sorts
/// higher.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Wrong,
    Unchecked,
    Right,
}

impl Format {
    /// A number of one of `lengths` that holds only digits after one of `starts`.
    pub(super) const fn new(starts: &'static [&'static str], lengths: &'static [usize]) -> Self {
        Self { starts, lengths, rest: "#", check: None }
    }

    /// A number of one of `lengths` that holds only digits.
    pub(super) const fn digits(lengths: &'static [usize]) -> Self {
        Self::new(&[""], lengths)
    }

    pub(super) const fn then(self, rest: &'static str) -> Self {
        Self { rest, ..self }
    }

    /// The last character is a check digit over everything from position `before` on.
    pub(super) const fn checked(self, digit: CheckDigit, before: usize) -> Self {
        Self { check: Some(Check { digit, implied: "", before, after: 0 }), ..self }
    }

    pub(super) const fn implying(mut self, implied: &'static str) -> Self {
        if let Some(check) = &mut self.check {
            check.implied = implied;
        }
        self
    }

    pub(super) const fn followed_by(mut self, after: usize) -> Self {
        if let Some(check) = &mut self.check {
            check.after = after;
        }
        self
    }

    /// `None` if `number` has another shape.
    pub(super) fn fit(&self, number: &[u8]) -> Option<Fit> {
        if !self.lengths.contains(&number.len()) || !self.starts.iter().any(|s| self.has(s, number))
        {
            return None;
        }
        let Some(check) = self.check else { return Some(Fit::Unchecked) };
        let checked = number.get(check.before..number.len().checked_sub(check.after)?)?;
        let (last, serial) = checked.split_last()?;
        let right = match check.implied.as_bytes() {
            implied if serial.starts_with(implied) => check.digit.fits(serial, *last),
            implied => check.digit.fits(&[implied, serial].concat(), *last),
        };
        Some(if right { Fit::Right } else { Fit::Wrong })
    }

    fn has(&self, start: &str, number: &[u8]) -> bool {
        let Some((opening, rest)) = number.split_at_checked(start.len()) else { return false };
        let (Some((last, middle)), mask) = (rest.split_last(), self.rest.as_bytes()) else {
            return false;
        };
        start.bytes().zip(opening).all(|(mask, character)| allows(mask, *character))
            && mask.first().is_some_and(|mask| middle.iter().all(|c| allows(*mask, *c)))
            && mask.last().is_some_and(|mask| allows(*mask, *last))
    }
}

fn allows(mask: u8, character: u8) -> bool {
    match mask {
        b'#' => character.is_ascii_digit(),
        b'@' => character.is_ascii_uppercase(),
        b'*' => character.is_ascii_alphanumeric(),
        literal => character == literal,
    }
}
