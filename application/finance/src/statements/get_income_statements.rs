use finance_domain::{IncomeStatement, Year};
use ladework_bus::prelude::*;

use super::by_year::{ByYear, by_year, years};
use crate::{CompanyKey, Finance, MillionsView, PriceView};

/// A company's income statements, item by item and newest first.
#[query(reply = IncomeStatementsReply)]
pub struct GetIncomeStatements {
    /// The company's ticker or id.
    #[input(alias = "ticker", alias = "id")]
    company: CompanyKey,
}

/// The answer to `GetIncomeStatements`.
#[dto]
pub struct IncomeStatementsReply {
    /// The table.
    data: IncomeStatementsView,
}

/// A table with a column for each year.
#[dto]
pub struct IncomeStatementsView {
    /// The years that have a statement, newest first.
    years: Vec<Year>,
    /// The rows.
    items: IncomeStatementItems,
}

/// Each item by year. It is null for a year that did not report it.
#[dto]
pub struct IncomeStatementItems {
    /// All sales.
    revenue: ByYear<MillionsView>,
    /// What the things sold cost to make.
    cost_of_revenue: ByYear<MillionsView>,
    /// Revenue less its cost.
    gross_profit: ByYear<MillionsView>,
    /// The cost of running the business.
    operating_expenses: ByYear<MillionsView>,
    /// Gross profit less operating expenses.
    operating_profit: ByYear<MillionsView>,
    /// Interest on debt.
    interest_expense: ByYear<MillionsView>,
    /// Tax on income.
    income_tax_expense: ByYear<MillionsView>,
    /// What is left after everything.
    net_income: ByYear<MillionsView>,
    /// Net income for one share.
    eps: ByYear<PriceView>,
}

impl Answer<GetIncomeStatements> for Finance {
    async fn answer(
        &self,
        query: &GetIncomeStatements,
        view: &View,
    ) -> Outcome<IncomeStatementsReply> {
        let company = &self.company(query.company(), view).await?;
        let items = IncomeStatementItems::builder()
            .revenue(by_year(company, |statement| Some(statement.revenue())))
            .cost_of_revenue(by_year(company, IncomeStatement::cost_of_revenue))
            .gross_profit(by_year(company, IncomeStatement::gross_profit))
            .operating_expenses(by_year(company, IncomeStatement::operating_expenses))
            .operating_profit(by_year(company, IncomeStatement::operating_profit))
            .interest_expense(by_year(company, IncomeStatement::interest_expense))
            .income_tax_expense(by_year(company, IncomeStatement::income_tax_expense))
            .net_income(by_year(company, IncomeStatement::net_income))
            .eps(by_year(company, IncomeStatement::eps))
            .build();
        Ok(IncomeStatementsReply::new(IncomeStatementsView::new(years(company), items)))
    }
}
