use finance_domain::{Company, CompanyName, EarningsPerShare, IncomeStatement, Millions, Year};
use ladework_bus::{Handle, Outcome, UnitOfWork, command};
use ladework_model::Id;

use crate::companies::new_company;
use crate::{Finance, Recorded};

/// Records a year's figures, and in the same commit registers a ticker that is not yet known,
/// without a price.
#[command(subject = ticker, reply = Recorded)]
pub struct ImportIncomeStatement {
    /// The company.
    ticker: Id<Company>,
    /// The name to register it under, if it is new. The ticker if left out.
    name: Option<CompanyName>,
    /// The financial year.
    #[copy]
    year: Year,
    /// All sales, in millions.
    #[copy]
    revenue: Millions,
    /// What the things sold cost to make, in millions.
    #[copy]
    cost_of_revenue: Option<Millions>,
    /// Revenue less its cost, in millions.
    #[copy]
    gross_profit: Option<Millions>,
    /// The cost of running the business, in millions.
    #[copy]
    operating_expenses: Option<Millions>,
    /// Gross profit less operating expenses, in millions.
    #[copy]
    operating_profit: Option<Millions>,
    /// Interest on debt, in millions.
    #[copy]
    interest_expense: Option<Millions>,
    /// Tax on income, in millions.
    #[copy]
    income_tax_expense: Option<Millions>,
    /// What is left after everything, in millions.
    #[copy]
    net_income: Option<Millions>,
    /// Net income for one share, in cents.
    #[copy]
    eps: Option<EarningsPerShare>,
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
            work.add(new_company(ticker, CompanyName::new(name)?)?)?;
        }
        let statement = IncomeStatement::new(
            command.year(),
            command.revenue(),
            command.cost_of_revenue(),
            command.gross_profit(),
            command.operating_expenses(),
            command.operating_profit(),
            command.interest_expense(),
            command.income_tax_expense(),
            command.net_income(),
            command.eps(),
        )?;
        Ok(Recorded::new(work.load(ticker).await?.record(statement)))
    }
}
