//! What one cell says, in the spellings that people and spreadsheets use.

pub(crate) mod convention;
pub(crate) mod currency;
pub(crate) mod date;
pub(crate) mod number;
pub(crate) mod text;
mod time;
