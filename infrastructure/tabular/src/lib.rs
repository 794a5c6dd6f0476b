//! Turns the rows of a CSV file or a workbook into commands, through each command's own names,
//! casts and rules.
//!
//! An import has two steps. [`Importer::read`] goes through the whole file and settles its
//! encoding, header, decimal mark and date order, or stops and says what it needs. [`Import::run`]
//! then sends one command for each record, so a record is imported whole or not at all.

mod batch;
mod cell;
mod columns;
mod error;
mod field;
mod import;
mod importer;
mod layout;
mod limits;
mod options;
mod reader;
mod record;
mod rejects;
mod report;
mod search;
mod spool;
mod submit;
mod survey;
mod table;

pub use cell::date::DateOrder;
pub use cell::number::DecimalMark;
pub use error::ImportError;
pub use field::Kind;
pub use import::Import;
pub use importer::Importer;
pub use layout::Layout;
pub use options::{Mode, Options};
pub use record::Record;
pub use report::{Problem, Progress, Report, Understanding, UsedColumn};
