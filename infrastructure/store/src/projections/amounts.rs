//! A sum's numbers as text: `{1,-2}`, which is also how PostgreSQL writes an array.

pub(super) fn to_text(amounts: &[i128]) -> String {
    format!("{{{}}}", amounts.iter().map(i128::to_string).collect::<Vec<_>>().join(","))
}

/// Adds up any number of such texts, end to end. One slot alone may be past 128 bits, and so
/// everything wraps.
pub(super) fn total(texts: &str) -> Vec<i128> {
    let mut total: Vec<i128> = Vec::new();
    for text in texts.split(['{', '}']) {
        for (place, number) in text.split(',').filter(|it| !it.is_empty()).enumerate() {
            let digits = number.chars().filter_map(|sign| sign.to_digit(10));
            let size =
                digits.fold(0_i128, |size, digit| size.wrapping_mul(10).wrapping_add(digit.into()));
            total.resize(total.len().max(place + 1), 0);
            let sum = &mut total[place];
            *sum = if number.starts_with('-') {
                sum.wrapping_sub(size)
            } else {
                sum.wrapping_add(size)
            };
        }
    }
    total
}

/// For SQLite, whose own integers are too short.
pub(crate) fn add_amounts(one: &str, other: &str) -> String {
    to_text(&total(&[one, other].concat()))
}
