use finance_domain::{Company, CompanyName, with_statement_items};
use ladework_bus::prelude::*;

use crate::companies::new_company;
use crate::{Finance, Recorded};

with_statement_items! {
    /// Records a year's figures, and in the same commit registers a ticker that is not yet known,
    /// without a price.
    #[command(subject = ticker, reply = Recorded)]
    pub struct ImportIncomeStatement {
        /// The company.
        ticker: Id<Company>,
        /// The name to register it under, if it is new. The ticker if left out.
        name: Option<CompanyName>,
    }
}

impl Handle<ImportIncomeStatement> for Finance {
    async fn handle(
        &self,
        command: &ImportIncomeStatement,
        work: &mut UnitOfWork,
    ) -> Outcome<Recorded> {
        let ticker = command.ticker();
        if work.find(ticker).await?.is_none() {
            let name = command.name().map_or(ticker.key().as_str(), CompanyName::as_str);
            work.add(new_company(ticker, CompanyName::new(name)?, work)?)?;
        }
        let statement = command.to_statement()?;
        Ok(Recorded::new(work.load(ticker).await?.record(statement)))
    }
}
