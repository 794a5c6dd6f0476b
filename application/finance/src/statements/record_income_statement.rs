use finance_domain::{Company, Recording, with_statement_items};
use ladework_bus::prelude::*;

use crate::Finance;

with_statement_items! {
    /// Records a registered company's figures for a year, in place of any that the year has.
    ///
    /// Losses are negative, and fractions of a million are kept.
    #[command(subject = ticker, reply = Recorded)]
    pub struct RecordIncomeStatement {
        /// The company.
        ticker: Id<Company>,
    }
}

/// What became of an income statement.
#[dto]
pub struct Recorded {
    /// Whether its year was new, restated, or already had these figures.
    outcome: Recording,
}

impl Handle<RecordIncomeStatement> for Finance {
    async fn handle(
        &self,
        command: &RecordIncomeStatement,
        work: &mut UnitOfWork,
    ) -> Outcome<Recorded> {
        let statement = command.to_statement()?;
        Ok(Recorded::new(work.load(command.ticker()).await?.record(statement)))
    }
}
