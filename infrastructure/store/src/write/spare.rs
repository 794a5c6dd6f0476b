//! Values that a unique column holds for a moment, while another row takes the one that it had.
//!
//! A spare has to be free and pass the column's checks, and only the database knows which does. So
//! they are tried in turn, each of the same form as the value that the column is about to get.

use chrono::{NaiveDate, TimeDelta};
use uuid::Uuid;

use crate::layout::ColumnLayout;
use crate::{Cell, CellType};

/// How many there are to try.
pub(super) const SPARES: u32 = 48;

/// The spares of one try.
pub(super) struct Spares<'a> {
    pub(super) nth: u32,
    /// What the command is about to write. A row that stepped aside to one of these would be in the way.
    pub(super) wanted: Vec<&'a Cell>,
}

impl Spares<'_> {
    /// A spare for a column that will hold `next`.
    pub(super) fn beside(&self, column: &ColumnLayout, next: &Cell) -> Cell {
        if column.nullable && self.nth == 0 {
            return Cell::Null;
        }
        let mut spares = (self.nth..SPARES).map(|nth| spare(column, next, nth));
        spares.find(|spare| !self.wanted.contains(&spare)).unwrap_or_else(|| next.clone())
    }
}

fn spare(column: &ColumnLayout, next: &Cell, nth: u32) -> Cell {
    match next {
        Cell::Integer(number) => Cell::Integer(number.wrapping_add(distance(nth).into())),
        Cell::Timestamp(micros) => Cell::Timestamp(micros.saturating_add(distance(nth).into())),
        Cell::Real(number) => Cell::Real(number + f64::from(distance(nth)) * fastrand::f64()),
        Cell::Uuid(_) => Cell::Uuid(Uuid::now_v7()),
        Cell::Bytes(bytes) => Cell::Bytes(bytes.iter().map(|_| fastrand::u8(..)).collect()),
        Cell::Text(text) if column.kind == CellType::Date => {
            let days = TimeDelta::days((distance(nth) % 100_000).into());
            let date = text.parse::<NaiveDate>().ok().and_then(|it| it.checked_add_signed(days));
            Cell::Text(date.map_or_else(|| text.clone(), |date| date.to_string()))
        }
        Cell::Text(text) => Cell::Text(text.chars().map(look_alike).collect()),
        other => other.clone(),
    }
}

/// First far away, where a column with a wide range has room. Then the neighbours, for a narrow one.
fn distance(nth: u32) -> i32 {
    const FAR: [i32; 8] = [1_000_000_007, 30_011, -30_011, 1009, -1009, 101, -101, 31];
    FAR.get(nth as usize).copied().unwrap_or_else(|| {
        let near = (nth as usize - FAR.len()).try_into().unwrap_or(0);
        (near / 2 + 1) * if near % 2 == 0 { 1 } else { -1 }
    })
}

fn look_alike(character: char) -> char {
    match character {
        '0'..='9' => fastrand::char('1'..='9'),
        _ if character.is_uppercase() => fastrand::uppercase(),
        _ if character.is_alphanumeric() => fastrand::lowercase(),
        _ => character,
    }
}
