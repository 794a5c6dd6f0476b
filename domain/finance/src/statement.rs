//! What a company earned in a year.

use ladework_model::prelude::*;

use crate::Margin;

/// A financial year, by the calendar year that it mostly falls or ends in.
#[value(copy, ordered, range = 1800..=2200, example = 2022)]
pub struct Year(u16);

/// Declares a struct with the items of an income statement after its own fields, and gives it a
/// private `to_statement`. The statement and the commands that carry one all have their items here.
#[doc(hidden)]
#[macro_export]
macro_rules! with_statement_items {
    ($(#[$attribute:meta])* pub struct $name:ident { $($own:tt)* }) => {
        $crate::with_statement_items! {
            $(#[$attribute])* pub struct $name { $($own)* }

            /// The financial year.
            year: $crate::Year,
            /// All sales, in millions.
            revenue: $crate::Millions,
            /// What the things sold cost to make, in millions.
            cost_of_revenue: Option<$crate::Millions>,
            /// Revenue less its cost, in millions.
            gross_profit: Option<$crate::Millions>,
            /// The cost of running the business, in millions.
            operating_expenses: Option<$crate::Millions>,
            /// Gross profit less operating expenses, in millions.
            operating_profit: Option<$crate::Millions>,
            /// Interest on debt, in millions.
            interest_expense: Option<$crate::Millions>,
            /// Tax on income, in millions.
            income_tax_expense: Option<$crate::Millions>,
            /// What is left after everything, in millions.
            net_income: Option<$crate::Millions>,
            /// Net income for one share, in cents.
            eps: Option<$crate::EarningsPerShare>,
        }
    };
    (
        $(#[$attribute:meta])* pub struct $name:ident { $($own:tt)* }
        $(#[$doc:meta] $item:ident: $type:ty,)+
    ) => {
        $(#[$attribute])*
        pub struct $name {
            $($own)*
            $(#[$doc] $item: $type,)+
        }

        impl $name {
            #[allow(dead_code, reason = "a statement has no use for it")]
            fn to_statement(&self) -> Result<$crate::IncomeStatement, ::ladework_model::Violations> {
                $crate::IncomeStatement::new($(self.$item()),+)
            }
        }
    };
}

with_statement_items! {
    /// A year's figures as they were reported. None is worked out from the others.
    #[value]
    pub struct IncomeStatement {}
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
