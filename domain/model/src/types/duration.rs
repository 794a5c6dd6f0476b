//! Lengths of time: ISO 8601 text in JSON, and whole microseconds in a column.

use std::fmt::{self, Display};
use std::time::Duration;

use serde::{Deserializer, Serializer, ser};

use crate::shape::{Form, Kind, Rule};
use crate::{Describe, Input, Output, Reading, Scalar, Shape, Violation, Violations, Writing};

const EXPECTED: &str = "an ISO 8601 duration without months or years, such as PT1H30M";
const SECOND: u64 = 1_000_000;
const HOUR: u64 = 3600 * SECOND;

/// Adds up `1H30M`, in which each of `units` comes at most once and in order.
fn micros(mut text: &str, units: &[(char, u64)]) -> Option<u64> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    let mut sum = 0_u64;
    for &(letter, unit) in units {
        let Some((number, rest)) = text.split_once(letter) else { continue };
        let (whole, fraction) = match number.split_once('.') {
            Some(parts) if unit == SECOND => parts,
            _ => (number, "0"),
        };
        if !is_digits(whole) || !is_digits(fraction) {
            return None;
        }
        let fraction: u64 = format!("{fraction:0<6.6}").parse().ok()?;
        let whole = whole.parse().unwrap_or(u64::MAX).saturating_mul(unit);
        (sum, text) = (sum.saturating_add(whole).saturating_add(fraction), rest);
    }
    text.is_empty().then_some(sum)
}

fn parse(text: &str) -> Option<Duration> {
    let text = text.strip_prefix('P').filter(|it| !it.is_empty() && !it.ends_with('T'))?;
    let (days, time) = text.split_once('T').unwrap_or((text, ""));
    let days = micros(days, &[('W', 7 * 24 * HOUR), ('D', 24 * HOUR)])?;
    let time = micros(time, &[('H', HOUR), ('M', 60 * SECOND), ('S', SECOND)])?;
    Some(Duration::from_micros(days.saturating_add(time)))
}

struct Iso(Duration);

impl Display for Iso {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (whole, fraction) = (self.0.as_secs(), self.0.subsec_micros());
        f.write_str("PT")?;
        for (count, letter) in [(whole / 3600, 'H'), (whole / 60 % 60, 'M')] {
            if count > 0 {
                write!(f, "{count}{letter}")?;
            }
        }
        match (whole % 60, format!("{fraction:06}").trim_end_matches('0')) {
            (0, "") if whole > 0 => Ok(()),
            (seconds, "") => write!(f, "{seconds}S"),
            (seconds, fraction) => write!(f, "{seconds}.{fraction}S"),
        }
    }
}

fn whole_micros(length: Duration) -> Result<i64, Violation> {
    let too_long = |_| Violation::new("out_of_range", "must be shorter than 292,000 years");
    length.as_micros().try_into().map_err(too_long)
}

impl Describe for Duration {
    fn shape() -> Shape {
        Shape::new(Kind::Text)
            .named("Duration", "A length of time in ISO 8601, without months or years.")
            .rule(Rule::Custom("iso_8601"))
            .example("PT1H30M")
            .generator(|dice| {
                let micros = dice.between(0, i64::MAX).unsigned_abs();
                Iso(Self::from_micros(micros)).to_string().into()
            })
            .when(Form::Columns, Shape::new(Kind::Integer { min: 0, max: i64::MAX.into() }))
    }
}

impl Input for Duration {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        let lenient = reading.is_lenient();
        let column = reading.is_stored() && !from.is_human_readable();
        reading.scalar(from, |found| {
            let length = match found {
                Scalar::Integer(micros) if column => micros.try_into().ok().map(Self::from_micros),
                Scalar::Text(text) => parse(if lenient { text.trim() } else { text }),
                other => return Err(other.wrong_type(EXPECTED)),
            };
            let invalid = || Violation::stated("invalid_duration", format!("must be {EXPECTED}"));
            let length = length.ok_or_else(invalid)?;
            whole_micros(length).map(|_| length)
        })
    }

    fn admit(&mut self) -> Result<(), Violations> {
        *self = Self::from_micros(whole_micros(*self)?.unsigned_abs());
        Ok(())
    }
}

impl Output for Duration {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        let micros = whole_micros(*self).map_err(ser::Error::custom)?;
        if writing.is_stored() && !to.is_human_readable() {
            return to.serialize_i64(micros);
        }
        to.collect_str(&Iso(*self))
    }
}
