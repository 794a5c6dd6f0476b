//! Turns the rows of a CSV file or a workbook into commands, through each command's own names,
//! casts and rules.
//!
//! An import has two steps. [`Importer::read`] goes through the whole file and settles its
//! encoding, header, decimal mark and date order, or stops and says what it needs. [`Import::run`]
//! then sends one command for each record, so a record is imported whole or not at all.
//!
//! ```
//! use ladework_bus::command;
//! use ladework_tabular::{Importer, Layout, Options};
//!
//! #[command]
//! pub struct CountStock {
//!     sku: String,
//!     quantity: u32,
//! }
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let layout = Layout::of::<CountStock>().subject("sku").synonyms("quantity", &["Qty"]);
//! let counts = Importer::new("counts", "One row per product", layout);
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("counts.csv");
//! std::fs::write(&path, "Stock take, March\n\nSKU;Shelf;QTY\n00417;B2;1 200\n")?;
//! let import = counts.read(&path, &Options::default(), |_rows| {})?;
//! assert_eq!(import.understanding().rows, 1);
//! assert_eq!(import.understanding().columns_left, ["Shelf"]);
//! // Then: import.run(bus.dispatcher(), Mode::Run, |_progress| {}).await?
//! # Ok(())
//! # }
//! ```

mod batch;
mod cell;
mod columns;
mod error;
mod field;
mod findings;
mod import;
mod importer;
mod layout;
mod limits;
mod options;
mod reader;
mod record;
mod rejects;
mod remarks;
mod report;
mod search;
mod spool;
mod study;
mod submit;
mod survey;
mod table;
mod unread;

pub use cell::date::DateOrder;
pub use cell::number::DecimalMark;
pub use error::ImportError;
pub use field::Kind;
pub use import::Import;
pub use importer::Importer;
pub use layout::{Layout, Verdict};
pub use options::{Mode, Options};
pub use record::Record;
pub use report::{Problem, Progress, Report, Understanding, UsedColumn};
pub use study::Study;
