//! Decimal numbers as people write them: `-1,500.25`.

use rust_decimal::{Decimal, RoundingStrategy};

/// Reads a number exactly. Commas must group thousands, so `1,50` is refused and not read as 150.
pub(crate) fn parse(text: &str) -> Option<Decimal> {
    let text = text.trim();
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let well_grouped = match whole.split_once(',') {
        None => digits(whole),
        Some((first, groups)) => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && digits(first)
                && groups.split(',').all(|group| group.len() == 3 && digits(group))
        }
    };
    if !well_grouped || !digits(fraction) || (whole.is_empty() && fraction.is_empty()) {
        return None;
    }
    let fraction = fraction.trim_end_matches('0');
    let size = (whole.chars().chain(fraction.chars()).filter_map(|c| c.to_digit(10)))
        .try_fold(0_i128, |size, digit| size.checked_mul(10)?.checked_add(digit.into()))?;
    let number = if text.starts_with('-') { -size } else { size };
    Decimal::try_from_i128_with_scale(number, u32::try_from(fraction.len()).ok()?).ok()
}

/// Drops trailing zeros, so that equal numbers are stored and printed alike.
pub(crate) fn tidy(number: &mut Decimal) {
    number.normalize_assign();
}

/// Writes a number with commas between thousands and exactly `decimals` decimals, rounded half
/// away from zero.
///
/// ```
/// use ladework_values::{Decimal, grouped};
///
/// assert_eq!(grouped(Decimal::new(-1_234_565, 3), 2), "-1,234.57");
/// assert_eq!(grouped(Decimal::from(386_017), 0), "386,017");
/// ```
pub fn grouped(number: Decimal, decimals: u32) -> String {
    let decimals = decimals.min(Decimal::MAX_SCALE);
    let rounded = number.round_dp_with_strategy(decimals, RoundingStrategy::MidpointAwayFromZero);
    let digits = rounded.abs().to_string();
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));

    let mut text = String::from(if rounded < Decimal::ZERO { "-" } else { "" });
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    if decimals > 0 {
        text.push('.');
        text.extend(fraction.chars().chain(std::iter::repeat('0')).take(decimals as usize));
    }
    text
}
