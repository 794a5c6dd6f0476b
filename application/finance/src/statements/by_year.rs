use std::cmp::Ordering;
use std::collections::BTreeMap;

use finance_domain::{Company, IncomeStatement, Year};
use ladework_model::value;

/// One item for every year that has a statement, newest first. Null where a year lacks it.
pub type ByYear<T> = BTreeMap<NewestFirst, Option<T>>;

/// A year as a key, which sorts the newest first.
#[value(copy)]
pub struct NewestFirst(Year);

impl Ord for NewestFirst {
    fn cmp(&self, other: &Self) -> Ordering {
        other.into_inner().cmp(&self.into_inner())
    }
}

impl PartialOrd for NewestFirst {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

pub(super) fn years(company: &Company) -> Vec<Year> {
    company.statements().iter().rev().map(IncomeStatement::year).collect()
}

pub(super) fn by_year<Item: Into<Shown>, Shown>(
    company: &Company,
    item: impl Fn(&IncomeStatement) -> Option<Item>,
) -> ByYear<Shown> {
    let entry = |statement: &IncomeStatement| {
        Some((NewestFirst::new(statement.year()).ok()?, item(statement).map(Into::into)))
    };
    company.statements().iter().filter_map(entry).collect()
}
