//! Dates that stand for none.

use super::Moment;

/// Whether this is what a database or a spreadsheet writes for "no date": zeros, or the first or
/// last day that it can count. `moment` is what the text parses as.
pub(crate) fn is_placeholder(text: &str, moment: Option<&Moment>) -> bool {
    // Each epoch with the day before, which it shows as in the zones west of Greenwich.
    const DAYS: [(i16, i8, i8); 6] = [
        (1903, 12, 31),
        (1904, 1, 1),
        (1969, 12, 31),
        (1970, 1, 1),
        (4712, 12, 31),
        (2999, 12, 31),
    ];
    let zeros = |c: char| matches!(c, '0' | '-' | '/' | '.' | ':' | ' ' | 'T' | 'Z' | '+');
    if text.contains('0') && text.chars().all(zeros) {
        return true;
    }
    moment.is_some_and(|&Moment { year, pair: (first, second), .. }| {
        let is = |day, month| (first, second) == (day, month) || (second, first) == (day, month);
        year <= 1
            || year == 9999
            || DAYS.iter().any(|&(of, month, day)| year == of && is(day, month))
            || (matches!(year, 1601 | 1753 | 1900) && is(1, 1))
            || (matches!(year, 1900 | 2000) && is(0, 1))
            || (year == 1899 && (is(30, 12) || is(31, 12)))
    })
}
