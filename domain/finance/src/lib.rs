//! Companies, their income statements, and the metrics that follow from them.
//!
//! ```
//! use finance_domain::{EarningsPerShare, IncomeStatement, PeRatio, Price, Year};
//!
//! let statement = IncomeStatement::builder()
//!     .year(Year::new(2022)?)
//!     .revenue("386017".parse()?)
//!     .gross_profit("167231".parse()?)
//!     .build()?;
//! assert_eq!(statement.gross_margin().map(|it| it.formatted()).as_deref(), Some("43.32%"));
//!
//! let ratio = PeRatio::of(Price::new(14_964)?, EarningsPerShare::new(620)?);
//! assert_eq!(ratio, Some("24.14".parse()?));
//! # Ok::<(), ladework_model::Violations>(())
//! ```

mod company;
mod figures;
mod metrics;
mod statement;

pub use company::{
    Company, CompanyId, CompanyName, CompanyQuoted, CompanyRegistered, IncomeStatementRecorded,
    Recording, Ticker,
};
pub use figures::{EarningsPerShare, MarketCap, Millions, Price};
pub use metrics::{Margin, PeRatio};
pub use statement::{IncomeStatement, Year};
