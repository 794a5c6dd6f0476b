use finance_domain::{Company, CompanyId, CompanyName, MarketCap, Price};
use ladework_bus::prelude::*;
use ladework_bus::{Problem, Subject};

use super::new_company;
use crate::Finance;

/// Registers a company, or gives a price to one that has none, such as one made by an import.
#[command(subject = ticker, reply = Registered)]
pub struct RegisterCompany {
    /// The symbol that its shares trade under.
    ticker: Id<Company>,
    /// Its name.
    name: CompanyName,
    /// In cents.
    price_per_share: Option<Price>,
    /// In millions of dollars.
    market_cap: Option<MarketCap>,
}

/// The two keys of a registered company.
#[dto]
pub struct Registered {
    /// Its identifier.
    id: CompanyId,
    /// Its ticker.
    ticker: Id<Company>,
}

impl Handle<RegisterCompany> for Finance {
    async fn handle(
        &self,
        command: &RegisterCompany,
        work: &mut UnitOfWork,
    ) -> Outcome<Registered> {
        let ticker = command.ticker();
        match work.find(ticker).await? {
            None => work.add(new_company(ticker, command.name().clone(), work)?)?,
            Some(known) if known.price_per_share().is_none() && command.has("price_per_share") => {
                known.rename(command.name().clone());
            }
            Some(_) => return Err(Problem::already_exists(&Subject::of(ticker)).into()),
        }
        let company = work.load(ticker).await?;
        company.quote(command.price_per_share(), command.market_cap());
        Ok(Registered::new(company.public_id(), ticker.clone()))
    }
}
