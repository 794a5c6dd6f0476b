//! The finance context's commands and queries, one use case to a file.
//!
//! [`registry`] lists them. They run on a [`Finance`], which needs nothing else.
//!
//! ```
//! use finance_application::RegisterCompany;
//! use ladework_model::Reading;
//!
//! let command: RegisterCompany = Reading::api().json(
//!     r#"{"ticker": "aapl", "name": "Apple Inc.", "price_per_share": 14964, "market_cap": 2420000}"#,
//! )?;
//! assert_eq!(command.ticker().to_string(), "AAPL");
//! # Ok::<(), ladework_model::ReadError>(())
//! ```

mod companies;
mod context;
mod figures;
mod statements;

pub use companies::{
    CompanyKey, CompanyReply, CompanyView, GetCompany, QuoteCompany, RegisterCompany, Registered,
};
pub use context::{Directory, Finance, registry};
pub use figures::{MarginView, MarketCapView, MillionsView, Number, PeRatioView, PriceView};
pub use statements::{
    ByYear, GetIncomeStatements, GetMetrics, ImportIncomeStatement, IncomeStatementItems,
    IncomeStatementsReply, IncomeStatementsView, MetricItems, MetricsReply, MetricsView,
    NewestFirst, RecordIncomeStatement, Recorded,
};
