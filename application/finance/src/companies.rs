//! Registering, quoting and finding companies.

mod get_company;
mod quote_company;
mod register_company;

use finance_domain::{Company, CompanyId, CompanyName};
use ladework_bus::{Outcome, UnitOfWork};
use ladework_model::prelude::*;

pub use self::get_company::{CompanyReply, CompanyView, GetCompany};
pub use self::quote_company::QuoteCompany;
pub use self::register_company::{RegisterCompany, Registered};

/// A company's ticker, in any case, or its id.
#[value(normalize(trim), chars = 1..=64, example = "AAPL")]
pub struct CompanyKey(String);

/// A company with a fresh identifier, which the domain has no way to make. It is the id of the
/// command, so every run of the handler gives the same.
pub(crate) fn new_company(
    ticker: &Id<Company>,
    name: CompanyName,
    work: &UnitOfWork,
) -> Outcome<Company> {
    Ok(Company::register(ticker.clone(), CompanyId::new(work.id())?, name))
}
