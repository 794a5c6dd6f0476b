use finance_domain::{Company, MarketCap, Price};
use ladework_bus::prelude::*;

use crate::Finance;

/// Brings a company's price up to date.
#[command(subject = ticker)]
pub struct QuoteCompany {
    /// The company.
    ticker: Id<Company>,
    /// In cents.
    price_per_share: Price,
    /// In millions of dollars. If left out, it stays as it was.
    market_cap: Option<MarketCap>,
}

impl Handle<QuoteCompany> for Finance {
    async fn handle(&self, command: &QuoteCompany, work: &mut UnitOfWork) -> Outcome<()> {
        let company = work.load(command.ticker()).await?;
        company.quote(Some(command.price_per_share()), command.market_cap());
        Ok(())
    }
}
