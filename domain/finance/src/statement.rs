//! What a company earned in a year.

use ladework_model::value;

use crate::{EarningsPerShare, Margin, Millions};

/// A financial year, by the calendar year that it mostly falls or ends in.
#[value(copy, ordered, range = 1800..=2200, example = 2022)]
pub struct Year(u16);

/// A year's figures as they were reported. None is worked out from the others.
#[value]
pub struct IncomeStatement {
    /// The financial year.
    #[copy]
    year: Year,
    /// All sales.
    #[copy]
    revenue: Millions,
    /// What the things sold cost to make.
    #[copy]
    cost_of_revenue: Option<Millions>,
    /// Revenue less its cost.
    #[copy]
    gross_profit: Option<Millions>,
    /// The cost of running the business.
    #[copy]
    operating_expenses: Option<Millions>,
    /// Gross profit less operating expenses.
    #[copy]
    operating_profit: Option<Millions>,
    /// Interest on debt.
    #[copy]
    interest_expense: Option<Millions>,
    /// Tax on income.
    #[copy]
    income_tax_expense: Option<Millions>,
    /// What is left after everything.
    #[copy]
    net_income: Option<Millions>,
    /// Net income for one share.
    #[copy]
    eps: Option<EarningsPerShare>,
}

impl IncomeStatement {
    /// Gross profit on revenue.
    pub fn gross_margin(&self) -> Option<Margin> {
        Margin::of(self.revenue(), self.gross_profit()?)
    }

    /// Operating profit on revenue.
    pub fn operating_margin(&self) -> Option<Margin> {
        Margin::of(self.revenue(), self.operating_profit()?)
    }

    /// Net income on revenue.
    pub fn profit_margin(&self) -> Option<Margin> {
        Margin::of(self.revenue(), self.net_income()?)
    }
}
