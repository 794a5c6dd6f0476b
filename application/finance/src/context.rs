//! What the handlers depend on, and the list of them.

use async_trait::async_trait;
use finance_domain::{Company, CompanyId};
use ladework_bus::{Failure, Outcome, Registry, View};
use ladework_model::{Id, excerpt};

use crate::{
    CompanyKey, GetCompany, GetIncomeStatements, GetMetrics, ImportIncomeStatement, QuoteCompany,
    RecordIncomeStatement, RegisterCompany,
};

/// Finds companies by something other than their ticker.
#[async_trait]
pub trait Directory: Send + Sync + 'static {
    /// The ticker of the company with this identifier, if there is one.
    async fn ticker_of(&self, id: CompanyId) -> Outcome<Option<Id<Company>>>;
}

/// The context: it handles every command and answers every query.
pub struct Finance {
    directory: Box<dyn Directory>,
}

impl Finance {
    /// A context that looks identifiers up in `directory`.
    pub fn new(directory: impl Directory) -> Self {
        Self { directory: Box::new(directory) }
    }

    /// The company that `key` names, with its statements. Rejects with `not_found`.
    pub(crate) async fn company(&self, key: &CompanyKey, view: &View) -> Outcome<Company> {
        let ticker = match key.as_str().parse() {
            Ok(id) => self.directory.ticker_of(id).await?,
            Err(_) => key.as_str().parse().ok(),
        };
        let Some(ticker) = ticker else {
            let detail = format!("no company has the ticker or id {}", excerpt(key.as_str()));
            return Err(Failure::rejected("not_found", detail));
        };
        view.load(&ticker).await
    }
}

/// Every message and event of the context.
pub fn registry() -> Registry<Finance> {
    Registry::standard()
        .command::<RegisterCompany>()
        .command::<QuoteCompany>()
        .command::<RecordIncomeStatement>()
        .command::<ImportIncomeStatement>()
        .query::<GetCompany>()
        .query::<GetIncomeStatements>()
        .query::<GetMetrics>()
}
