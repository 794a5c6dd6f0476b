//! Rows that hold a line and name no subject.

use crate::Kind;
use crate::cell::text;
use crate::reader::Reader;
use crate::table::Row;

/// How many of them wait in memory for the row below.
pub(super) const MOST_HELD: usize = 32;

/// What the cells outside the list say about whether two rows are of one record.
#[derive(PartialEq)]
pub(super) enum Kinship {
    /// A cell differs.
    Stranger,
    /// No cell is filled in both.
    Unknown,
    /// Every cell that both fill is the same.
    Alike,
}

/// Whether the row names an item of the list or has all its figures, as a row of sums does not.
pub(super) fn is_line(reader: &Reader, row: &Row) -> bool {
    let fields = &reader.layout.fields;
    let of_list = || in_file(reader).filter(|&field| fields[field].in_list);
    let filled = |field: usize| text::clean(reader.cell(field, row).text).is_some();
    let mut figures = of_list().filter(|&field| {
        fields[field].kind != Kind::Text && fields[field].needed_within == Some(0)
    });
    of_list().any(|field| fields[field].kind == Kind::Text && filled(field))
        || (!of_list().any(|field| fields[field].kind == Kind::Text)
            && of_list().any(filled)
            && figures.all(filled))
}

pub(super) fn kinship(reader: &Reader, row: &Row, other: &Row) -> Kinship {
    let fields = &reader.layout.fields;
    let mut kinship = Kinship::Unknown;
    for field in in_file(reader).filter(|&field| !fields[field].in_list && !fields[field].per_row) {
        match [row, other].map(|row| text::clean(reader.cell(field, row).text)) {
            [Some(one), Some(other)] if !one.eq_ignore_ascii_case(&other) => {
                return Kinship::Stranger;
            }
            [Some(_), Some(_)] => kinship = Kinship::Alike,
            _ => {}
        }
    }
    kinship
}

fn in_file(reader: &Reader) -> impl Iterator<Item = usize> {
    reader.given().filter(|&field| reader.sources[field].column().is_some())
}
