//! The plain parts of a value, and for each a text that sorts as the part does.
//!
//! Such a rank has no NUL and begins no other rank, so ranks can be put end to end as one key.

use std::any::{TypeId, type_name};
use std::fmt::Write;
use std::sync::{Arc, LazyLock, PoisonError, RwLock};

use chrono::DateTime;
use foldhash::HashMap;
use ladework_model::shape::{Form, Kind};
use ladework_model::{Data, Shape, Writing};

use crate::{Fault, Json};

/// A number, text or time inside a value's stored form.
#[derive(Debug)]
pub(crate) struct Part {
    path: Vec<&'static str>,
    pub(crate) kind: PartKind,
    pub(crate) is_optional: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PartKind {
    Text,
    Integer,
    Decimal,
    Float,
    Timestamp,
}

/// The parts of a `T`, in the order of its fields.
pub(crate) fn of<T: Data>() -> Result<Arc<[Part]>, Fault> {
    static KNOWN: LazyLock<RwLock<HashMap<TypeId, Arc<[Part]>>>> = LazyLock::new(RwLock::default);
    let id = TypeId::of::<T>();
    if let Some(parts) = KNOWN.read().unwrap_or_else(PoisonError::into_inner).get(&id) {
        return Ok(parts.clone());
    }
    let mut parts = Vec::new();
    gather(&T::shape().in_form(Form::Stored), &[], false, &mut parts).ok_or_else(|| {
        let name = type_name::<T>();
        Fault::new(format_args!("a {name} has no order, as it holds a secret or a collection"))
    })?;
    let mut known = KNOWN.write().unwrap_or_else(PoisonError::into_inner);
    Ok(known.entry(id).or_insert(parts.into()).clone())
}

pub(crate) fn stored<T: Data>(value: &T) -> Result<Json, Fault> {
    Writing::stored().tree(value).map_err(Fault::new)
}

fn gather(
    shape: &Shape,
    path: &[&'static str],
    in_option: bool,
    into: &mut Vec<Part>,
) -> Option<()> {
    let (is_optional, value) = (in_option || shape.is_nullable(), shape.present());
    let kind = match &value.kind {
        _ if shape.secret || value.secret => return None,
        Kind::Unit => return Some(()),
        Kind::Record { fields, .. } => {
            return fields.iter().try_for_each(|field| {
                gather(&field.shape, &[path, &[field.name]].concat(), is_optional, into)
            });
        }
        Kind::Bool | Kind::Text | Kind::Date | Kind::Time | Kind::Enum { .. } => PartKind::Text,
        Kind::Integer { .. } => PartKind::Integer,
        Kind::Decimal => PartKind::Decimal,
        Kind::Float => PartKind::Float,
        Kind::Timestamp => PartKind::Timestamp,
        _ => return None,
    };
    into.push(Part { path: path.to_vec(), kind, is_optional });
    Some(())
}

impl Part {
    pub(crate) fn within<'a>(&self, value: &'a Json) -> &'a Json {
        self.path.iter().fold(value, |value, field| &value[field])
    }

    pub(crate) fn within_mut<'a>(&self, value: &'a mut Json) -> Option<&'a mut Json> {
        self.path.iter().try_fold(value, |value, field| value.get_mut(field))
    }

    /// Appends its rank. Nothing comes before anything.
    pub(crate) fn rank(&self, value: &Json, into: &mut String) {
        let text = match self.within(value) {
            Json::Null => return into.push('0'),
            Json::String(text) => text.as_str(),
            other => &other.to_string(),
        };
        into.push('1');
        match self.kind {
            PartKind::Text => rank_text(text, into),
            PartKind::Integer | PartKind::Decimal => rank_number(text, into),
            PartKind::Timestamp => {
                let micros =
                    DateTime::parse_from_rfc3339(text).map_or(0, |it| it.timestamp_micros());
                rank_number(&micros.to_string(), into);
            }
            PartKind::Float => {
                // Adding zero takes the sign off a negative zero.
                let bits = (text.parse().unwrap_or(0.0) + 0.0_f64).to_bits();
                let _ =
                    write!(into, "{:016x}", if bits >> 63 == 1 { !bits } else { bits | 1 << 63 });
            }
        }
    }
}

pub(crate) fn rank_text(text: &str, into: &mut String) {
    for sign in text.chars() {
        into.push(sign);
        into.extend((sign == '\u{1}').then_some('\u{2}'));
    }
    into.push_str("\u{1}\u{1}");
}

/// The sign, the length of the whole part, and the digits. Below zero each digit counts down.
fn rank_number(number: &str, into: &mut String) {
    let digits = number.trim_start_matches('-');
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let digits = [whole, fraction].concat();
    let digits = digits.trim_end_matches('0');
    let size = format!("{:02}{digits}", whole.len());
    if number.starts_with('-') && !digits.is_empty() {
        let down = size.bytes().map(|digit| char::from(b'9'.saturating_sub(digit) + b'0'));
        into.extend(['0'].into_iter().chain(down).chain(['~']));
    } else {
        into.extend(["1", &size, "."]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_rising(kind: PartKind, values: &[&str]) {
        let part = Part { path: Vec::new(), kind, is_optional: true };
        let rank = |value: Json| {
            let mut rank = String::new();
            part.rank(&value, &mut rank);
            rank
        };
        let all = [Json::Null].into_iter().chain(values.iter().map(|&it| it.into()));
        for pair in all.map(rank).collect::<Vec<_>>().windows(2) {
            assert!(pair[0] < pair[1] && !pair[1].starts_with(&pair[0]), "{pair:?}");
        }
    }

    #[test]
    fn ranks_rise_with_their_values_and_none_begins_the_next() {
        let numbers =
            ["-100", "-10.5", "-10", "-9.99", "-0.5", "-0.05", "-0.0", "0.05", "9.5", "10"];
        assert_rising(PartKind::Decimal, &numbers);
        assert_rising(PartKind::Float, &numbers);
        assert_rising(PartKind::Text, &["", "\u{1}", "\u{1}\u{1}", "B", "a", "a\u{1}", "a ", "é"]);
        let times = ["1969-12-31T23:59:59Z", "2025-01-01T00:00:00Z", "2025-01-01T00:00:00.5Z"];
        assert_rising(PartKind::Timestamp, &times);
    }
}
