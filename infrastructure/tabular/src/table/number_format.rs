//! A workbook's cell as the person who made it sees it.

use std::borrow::Cow;
use std::cmp::Ordering;

use calamine::{DataRef, ExcelDateTime, ExcelDateTimeType, Style};

use super::CellKind;
use crate::Kind;

/// The number formats that change what a cell means.
pub(super) enum Format {
    Plain,
    /// 0.15 shows as `15%`.
    Percent,
    /// 41011234 shows as `04101-1234`. The first mask whose condition holds is used.
    Masks(Vec<Mask>),
}

/// One section of a format: `[<=99999]00000`, or `"INV-"0000`.
pub(super) struct Mask {
    /// Such as `<=`, and the number after it.
    condition: Option<(String, f64)>,
    parts: Vec<Part>,
}

enum Part {
    /// A place for a digit, and whether it shows zero if there is none.
    Digit(bool),
    Literal(char),
}

impl Format {
    pub(super) fn of(style: &Style) -> Self {
        let code = style.number_format.as_ref().map_or("", |format| &format.format_code);
        // A quoted or escaped percent sign is only a label, and scales nothing.
        if code.split('"').step_by(2).any(|part| part.replace("\\%", "").contains('%')) {
            return Self::Percent;
        }
        // Excel allows 255 characters.
        let masks = code.split(';').map_while(Mask::parse).filter(|_| code.len() < 256);
        Self::Masks(masks.collect())
    }

    /// A spreadsheet keeps 15 digits. The rest of a float is noise: 0.1 + 0.2 shows as 0.3.
    fn spell(&self, value: f64, read_as: Option<Kind>) -> String {
        let shown = |value: f64| format!("{value:.14e}").parse().unwrap_or(value);
        let plain = shown(value).to_string();
        let is_identifier = read_as == Some(Kind::Text) && crate::cell::text::is_digits(&plain);
        match self {
            _ if value.abs() >= 1e15 => format!("{:E}", shown(value)).replace('E', "E+"),
            Self::Percent => format!("{}%", shown(value * 100.0)),
            Self::Masks(masks) if is_identifier => {
                let mask = masks.iter().find(|mask| mask.applies_to(value));
                mask.map(|mask| mask.fill(&plain)).unwrap_or(plain)
            }
            _ => plain,
        }
    }
}

impl Mask {
    /// `None` for a section with decimals, grouping or anything else that is not a mask.
    fn parse(section: &str) -> Option<Self> {
        let (mut condition, mut parts) = (None, Vec::new());
        let mut chars = section.chars();
        while let Some(c) = chars.next() {
            match c {
                '0' | '#' | '?' => parts.push(Part::Digit(c == '0')),
                '\\' => parts.push(Part::Literal(chars.next()?)),
                '"' => parts.extend(chars.by_ref().take_while(|&c| c != '"').map(Part::Literal)),
                '-' | ' ' | '(' | ')' | '+' => parts.push(Part::Literal(c)),
                // Padding.
                '_' | '*' => _ = chars.next(),
                '[' => {
                    let inside: String = chars.by_ref().take_while(|&c| c != ']').collect();
                    let limit = inside.trim_start_matches(['<', '=', '>']);
                    if limit.len() < inside.len() {
                        let relation = inside[..inside.len() - limit.len()].to_owned();
                        condition = Some((relation, limit.parse().ok()?));
                    }
                }
                _ => return None,
            }
        }
        parts.iter().any(|part| matches!(part, Part::Digit(_))).then_some(Self { condition, parts })
    }

    fn applies_to(&self, value: f64) -> bool {
        self.condition.as_ref().is_none_or(|(relation, limit)| {
            relation.contains(match value.total_cmp(limit) {
                Ordering::Less => '<',
                Ordering::Equal => '=',
                Ordering::Greater => '>',
            })
        })
    }

    /// From the right. The first place takes all the digits that are left.
    fn fill(&self, digits: &str) -> String {
        let first = self.parts.iter().position(|part| matches!(part, Part::Digit(_)));
        let (mut digits, mut shown) = (digits.chars().rev(), Vec::new());
        for (index, part) in self.parts.iter().enumerate().rev() {
            match part {
                Part::Literal(c) => shown.push(*c),
                Part::Digit(zero) => shown.extend(digits.next().or(zero.then_some('0'))),
            }
            if Some(index) == first {
                shown.extend(digits.by_ref());
            }
        }
        shown.into_iter().rev().collect()
    }
}

/// A number that a date's format would show as a day, where days count from 1904.
pub(super) fn day_from_1904(text: &str) -> Option<String> {
    let days = text.trim().parse().ok().filter(|days| (10_000.0..100_000.0).contains(days))?;
    spell_moment(&ExcelDateTime::new(days, ExcelDateTimeType::DateTime, true))
}

/// `read_as` is the kind of the field that the cell fills, if that is known yet.
pub(super) fn spell<'a>(
    value: &'a DataRef<'_>,
    format: &Format,
    read_as: Option<Kind>,
) -> (Cow<'a, str>, CellKind) {
    match value {
        DataRef::Empty => ("".into(), CellKind::Text),
        DataRef::SharedString(text) => ((*text).into(), CellKind::Text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            (text.into(), CellKind::Text)
        }
        DataRef::Bool(value) => (value.to_string().into(), CellKind::Text),
        DataRef::Int(value) => (value.to_string().into(), CellKind::Number),
        DataRef::Float(value) => (format.spell(*value, read_as).into(), CellKind::Number),
        DataRef::DateTime(moment) => match spell_moment(moment) {
            Some(text) => (text.into(), CellKind::Text),
            None => (Format::Plain.spell(moment.as_f64(), None).into(), CellKind::Number),
        },
        DataRef::Error(error) => (error.to_string().into(), CellKind::Error),
    }
}

fn spell_moment(moment: &ExcelDateTime) -> Option<String> {
    // From the first day of the calendar through 9999-12-31. Below that is a time of day.
    if moment.is_duration() || !(1.0..2_958_466.0).contains(&moment.as_f64()) {
        return None;
    }
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    Some(match (hour, minute, second, milli) {
        (0, 0, 0, 0) => date,
        (.., 0) => format!("{date} {hour:02}:{minute:02}:{second:02}"),
        _ => format!("{date} {hour:02}:{minute:02}:{second:02}.{milli:03}"),
    })
}
