//! A date and a time of day in no zone, as text that sorts.

use chrono::{NaiveDateTime, SubsecRound};
use serde::{Deserializer, Serializer};

use super::time::{admit_second, admit_year, date, is_padded, time};
use crate::shape::{Kind, Rule};
use crate::{Describe, Input, Output, Reading, Scalar, Shape, Violation, Violations, Writing};

const EXPECTED: &str = "a date and time with no zone, such as 2024-05-17T09:30:00";

fn parse(text: &str, lenient: bool) -> Option<NaiveDateTime> {
    let (day, clock) = if lenient { text.trim() } else { text }.split_once(['T', ' '])?;
    Some(date(day)?.and_time(time(clock).filter(|_| lenient || is_padded(clock))?))
}

impl Describe for NaiveDateTime {
    fn shape() -> Shape {
        Shape::new(Kind::Text)
            .named("LocalDateTime", "A date and a time of day, in no zone.")
            .rule(Rule::Custom("local_date_time"))
            .example("2024-05-17T09:30:00")
            .generator(|dice| {
                let micros = dice.between(-62_167_219_200_000_000, 253_402_300_799_999_999);
                let instant = chrono::DateTime::from_timestamp_micros(micros).unwrap_or_default();
                format!("{:?}", instant.naive_utc()).into()
            })
    }
}

impl Input for NaiveDateTime {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        let lenient = reading.is_lenient();
        reading.moment(from, |found| {
            let Scalar::Text(text) = found else { return Err(found.wrong_type(EXPECTED).into()) };
            let invalid = || Violation::stated("invalid_date_time", format!("must be {EXPECTED}"));
            let mut value = parse(text, lenient).ok_or_else(invalid)?;
            value.admit().map(|()| value)
        })
    }

    fn admit(&mut self) -> Result<(), Violations> {
        *self = self.trunc_subsecs(6);
        admit_second(self).and_then(|()| admit_year(self))
    }
}

impl Output for NaiveDateTime {
    fn write<S: Serializer>(&self, to: S, _: &Writing<'_>) -> Result<S::Ok, S::Error> {
        to.collect_str(&format_args!("{}T{}", self.date(), self.time()))
    }
}
