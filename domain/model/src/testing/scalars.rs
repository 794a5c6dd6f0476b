//! Random numbers, times and free JSON.

use chrono::{DateTime, SecondsFormat, Utc};

use crate::shape::{Limit, Rule};
use crate::{Dice, Json, Shape};

/// The largest mantissa of a `Decimal`.
const DECIMAL_UNITS: i128 = (1 << 96) - 1;
const MICROS_A_DAY: i64 = 86_400_000_000;
/// 0000-01-01 and 10000-01-01, in days since 1970.
const DAYS: (i64, i64) = (-719_528, 2_932_897);

/// `limit` in units of 10^-`scale`, rounded down, and whether that is exact.
fn floor(limit: Limit, scale: u32) -> (i128, bool) {
    if let Some(more) = scale.checked_sub(limit.scale()) {
        return (limit.units().saturating_mul(10_i128.pow(more)), true);
    }
    let one = 10_i128.pow(limit.scale() - scale);
    (limit.units().div_euclid(one), limit.units() % one == 0)
}

/// A count of 10^-`scale` within the shape's range.
fn units(dice: &mut Dice, shape: &Shape, scale: u32, mut low: i128, mut high: i128) -> i128 {
    for rule in &shape.rules {
        let (Rule::AtLeast(limit) | Rule::Above(limit) | Rule::AtMost(limit) | Rule::Below(limit)) =
            rule
        else {
            continue;
        };
        let (floor, exact) = floor(*limit, scale);
        match rule {
            Rule::AtLeast(_) => low = low.max(floor.saturating_add((!exact).into())),
            Rule::Above(_) => low = low.max(floor.saturating_add(1)),
            Rule::Below(_) => high = high.min(floor.saturating_sub(exact.into())),
            _ => high = high.min(floor),
        }
    }
    // Between the small numbers and the ends lie the sizes that real amounts have.
    let near = 0.clamp(low, high.max(low));
    if dice.one_in(4) {
        (low, high) =
            (low.max(near.saturating_sub(1 << 24)), high.min(near.saturating_add(1 << 24)));
    }
    dice.wide(low, high)
}

pub(super) fn integer(dice: &mut Dice, shape: &Shape, min: i128, max: i128) -> Json {
    serde_json::Number::from_i128(units(dice, shape, 0, min, max)).into()
}

pub(super) fn decimal(dice: &mut Dice, shape: &Shape) -> Json {
    let finest = shape.rules.iter().filter_map(|rule| match rule {
        Rule::AtLeast(it) | Rule::Above(it) | Rule::AtMost(it) | Rule::Below(it) => {
            Some(it.scale())
        }
        _ => None,
    });
    let extra = dice.pick(&[0, 2, 2, 1, 4, 9]);
    let scale = (finest.max().unwrap_or(0) + extra).min(Limit::MAX_SCALE);
    let number = Limit::new(units(dice, shape, scale, -DECIMAL_UNITS, DECIMAL_UNITS), scale);
    // Trailing zeros must make no difference to equality or to a hash.
    match (dice.one_in(4) && number.units().abs() < 1 << 64, number.scale()) {
        (true, 0) => format!("{number}.0").into(),
        (true, 1..=9) => format!("{number}0").into(),
        _ => number.to_string().into(),
    }
}

pub(super) fn float(dice: &mut Dice, shape: &Shape) -> Json {
    // An `f32` has the same shape, so an open end stops at what both can hold.
    let (mut low, mut high) = (f64::from(f32::MIN), f64::from(f32::MAX));
    for rule in &shape.rules {
        match rule {
            Rule::AtLeast(limit) => low = low.max(limit.to_f64()),
            Rule::Above(limit) => low = low.max(limit.to_f64().next_up()),
            Rule::AtMost(limit) => high = high.min(limit.to_f64()),
            Rule::Below(limit) => high = high.min(limit.to_f64().next_down()),
            _ => {}
        }
    }
    let fraction = |dice: &mut Dice| Limit::from(dice.throw() >> 11).to_f64() / 2_f64.powi(53);
    let near = 0_f64.min(high).max(low);
    let value = match dice.below(8) {
        0 => near,
        1..=3 => near + Limit::new(dice.wide(-100_000, 100_000), 2).to_f64() / 8.0,
        4 => low,
        5 => high,
        _ => low + (high - low) * fraction(dice),
    };
    value.min(high).max(low).into()
}

fn instant(dice: &mut Dice) -> DateTime<Utc> {
    let (first, end) = (DAYS.0 * MICROS_A_DAY, DAYS.1 * MICROS_A_DAY);
    let micros = if dice.one_in(3) {
        dice.between(first, end - 1)
    } else {
        // 2000 to 2040, at any time of day.
        let day = 10_957 + i64::try_from(dice.below(14_610)).unwrap_or_default();
        day * MICROS_A_DAY + dice.between(0, MICROS_A_DAY - 1)
    };
    DateTime::from_timestamp_micros(micros).unwrap_or_default()
}

pub(super) fn timestamp(dice: &mut Dice) -> Json {
    instant(dice).to_rfc3339_opts(SecondsFormat::AutoSi, true).into()
}

pub(super) fn date(dice: &mut Dice) -> Json {
    instant(dice).date_naive().to_string().into()
}

pub(super) fn time(dice: &mut Dice) -> Json {
    instant(dice).time().to_string().into()
}

pub(super) fn json(dice: &mut Dice, depth: u32) -> Json {
    let word = |dice: &mut Dice| dice.text("abé \"", 0..=6);
    match dice.below(if depth == 0 { 4 } else { 6 }) {
        0 => dice.between(i64::MIN, i64::MAX).into(),
        1 => Json::Null,
        2 => dice.flip().into(),
        3 => word(dice).into(),
        4 => (0..dice.below(3)).map(|_| json(dice, depth - 1)).collect(),
        _ => (0..dice.below(3)).map(|_| (word(dice), json(dice, depth - 1))).collect(),
    }
}
