use finance_domain::{Company, EarningsPerShare, IncomeStatement, Millions, Recording, Year};
use ladework_bus::{Handle, Outcome, UnitOfWork, command};
use ladework_model::{Id, dto};

use crate::Finance;

/// Records a registered company's figures for a year, in place of any that the year has.
///
/// Losses are negative, and fractions of a million are kept.
#[command(subject = ticker, reply = Recorded)]
pub struct RecordIncomeStatement {
    /// The company.
    ticker: Id<Company>,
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

/// What became of an income statement.
#[dto]
pub struct Recorded {
    /// Whether its year was new, restated, or already had these figures.
    #[copy]
    outcome: Recording,
}

impl Handle<RecordIncomeStatement> for Finance {
    async fn handle(
        &self,
        command: &RecordIncomeStatement,
        work: &mut UnitOfWork,
    ) -> Outcome<Recorded> {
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
        Ok(Recorded::new(work.load(command.ticker()).await?.record(statement)))
    }
}
