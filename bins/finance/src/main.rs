//! The `finance` program.

use std::process::ExitCode;

use finance_infrastructure::{bus, importers, routes, schema};
use ladework_cli::Program;

fn main() -> ExitCode {
    Program::new("finance", env!("CARGO_PKG_VERSION"), schema(), bus)
        .about("Companies, their income statements and their metrics")
        .example(r#"send RegisterCompany '{"ticker": "ACME", "name": "Acme", "price_per_share": 14964}'"#)
        .example(r#"send RecordIncomeStatement '{"ticker": "ACME", "year": 2022, "revenue": 386.5}'"#)
        .example(r#"ask GetMetrics '{"ticker": "ACME"}'"#)
        .example("import statements statements.csv")
        .importers(importers())
        .api(|api, _| routes(api))
        .run()
}
