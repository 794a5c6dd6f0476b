//! What the handlers depend on, and the list of them.

use async_trait::async_trait;
use finance_domain::{Company, CompanyId};
use ladework_bus::{Failure, Outcome, Registry, View, field};
use ladework_model::{Id, excerpt};

use crate::{
    CompanyKey, GetCompany, GetIncomeStatements, GetMetrics, ImportIncomeStatement, QuoteCompany,
    RecordIncomeStatement, RegisterCompany,
};

/// Finds a ticker by an identifier, for a program that does not leave that to the store.
#[async_trait]
pub trait Directory: Send + Sync + 'static {
    /// The ticker of the company with this identifier, if there is one.
    async fn ticker_of(&self, id: CompanyId) -> Outcome<Option<Id<Company>>>;
}

/// The context: it handles every command and answers every query.
#[derive(Default)]
pub struct Finance {
    directory: Option<Box<dyn Directory>>,
}

impl Finance {
    /// A context that looks identifiers up in `directory`. The default one needs none.
    pub fn new(directory: impl Directory) -> Self {
        Self { directory: Some(Box::new(directory)) }
    }

    /// The company that `key` names, with its statements. Rejects with `not_found`.
    pub(crate) async fn company(&self, key: &CompanyKey, view: &View) -> Outcome<Company> {
        let ticker = match (key.as_str().parse(), &self.directory) {
            (Ok(id), None) => {
                return view
                    .find_by(field!(Company: public_id), &id)
                    .await?
                    .ok_or_else(|| unknown(key));
            }
            (Ok(id), Some(directory)) => directory.ticker_of(id).await?,
            (Err(_), _) => key.as_str().parse().ok(),
        };
        view.load(&ticker.ok_or_else(|| unknown(key))?).await
    }
}

fn unknown(key: &CompanyKey) -> Failure {
    Failure::rejected(
        "not_found",
        format!("no company has the ticker or id {}", excerpt(key.as_str())),
    )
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
