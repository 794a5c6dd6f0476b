//! Recording income statements, and reading them and their metrics year by year.

mod by_year;
mod get_income_statements;
mod get_metrics;
mod import_income_statement;
mod record_income_statement;

pub use self::by_year::{ByYear, NewestFirst};
pub use self::get_income_statements::{
    GetIncomeStatements, IncomeStatementItems, IncomeStatementsReply, IncomeStatementsView,
};
pub use self::get_metrics::{GetMetrics, MetricItems, MetricsReply, MetricsView};
pub use self::import_income_statement::ImportIncomeStatement;
pub use self::record_income_statement::{RecordIncomeStatement, Recorded};
