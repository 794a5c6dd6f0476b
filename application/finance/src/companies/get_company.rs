use finance_domain::{CompanyId, CompanyName, Ticker};
use ladework_bus::{Answer, Outcome, View, query};
use ladework_model::dto;

use crate::{CompanyKey, Finance, MarketCapView, PriceView};

/// A company with its latest price and market capitalisation.
#[query(reply = CompanyReply)]
pub struct GetCompany {
    /// Its ticker or its id.
    #[input(alias = "ticker", alias = "id")]
    company: CompanyKey,
}

/// The answer to `GetCompany`.
#[dto]
pub struct CompanyReply {
    /// The company.
    data: CompanyView,
}

/// A company.
#[dto]
pub struct CompanyView {
    /// Its identifier.
    id: CompanyId,
    /// Its symbol.
    ticker: Ticker,
    /// Its name.
    name: CompanyName,
    /// Null until it has been quoted.
    price_per_share: Option<PriceView>,
    /// Null until it has been quoted.
    market_cap: Option<MarketCapView>,
}

impl Answer<GetCompany> for Finance {
    async fn answer(&self, query: &GetCompany, view: &View) -> Outcome<CompanyReply> {
        let company = self.company(query.company(), view).await?;
        Ok(CompanyReply::new(CompanyView::new(
            company.public_id(),
            company.ticker().clone(),
            company.name().clone(),
            company.price_per_share().map(Into::into),
            company.market_cap().map(Into::into),
        )))
    }
}
