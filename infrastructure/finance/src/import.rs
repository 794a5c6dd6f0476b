//! Income statements, one row per company and year.

use finance_application::ImportIncomeStatement;
use ladework_tabular::{Importer, Kind, Layout, Problem, Record};
use rust_decimal::{Decimal, RoundingStrategy};

/// The items that a file has in currency units and the command in millions, with their synonyms.
const AMOUNTS: &[(&str, &[&str])] = &[
    ("revenue", &["Total Revenue", "Revenues", "Total Revenues", "Net Sales", "Sales", "Turnover"]),
    ("cost_of_revenue", &["Cost of Sales", "Cost of Goods Sold", "COGS"]),
    ("gross_profit", &["Gross Income"]),
    ("operating_expenses", &["Total Operating Expenses", "Operating Expense", "Opex"]),
    ("operating_profit", &["Operating Income", "Income from Operations"]),
    ("interest_expense", &["Interest Expenses"]),
    ("income_tax_expense", &["Income Tax", "Income Taxes", "Tax Provision"]),
    ("net_income", &["Net Profit", "Net Earnings"]),
];

/// The importers behind `finance import`.
pub fn importers() -> Vec<Importer> {
    let layout = Layout::of::<ImportIncomeStatement>()
        .extra("period_ending", Kind::Date)
        .subject("ticker")
        .unique(&["ticker", "year"])
        .one_of(&["period_ending", "year"])
        .synonyms("ticker", &["Ticker Symbol", "Symbol"])
        .synonyms("name", &["Company Name", "Company"])
        .synonyms("year", &["Fiscal Year", "Financial Year", "For Year", "FY"])
        .synonyms("period_ending", &["Period End", "Period Ended", "Period End Date"])
        .synonyms("period_ending", &["Fiscal Date Ending", "Year End", "Period", "Date"])
        .synonyms("eps", &["Earnings Per Share", "Diluted EPS", "Basic EPS"])
        .adjust(adjust)
        .duplicate_if_reply(|reply| reply["outcome"] == "unchanged");
    let layout =
        AMOUNTS.iter().fold(layout, |layout, (item, headers)| layout.synonyms(item, headers));
    let about = "Import income statements from a file with one row per company and year";
    vec![Importer::new("statements", about, layout)]
}

fn adjust(statement: &mut Record<'_>) -> Result<(), Problem> {
    if statement.get("year").is_none() {
        let year = statement.get("period_ending").and_then(financial_year);
        let missing =
            || statement.problem("period_ending", "required", "is required, or else the year");
        statement.set("year", year.ok_or_else(missing)?.to_string());
    }
    for (item, _) in AMOUNTS {
        let Some(units) = amount(statement, item)? else { continue };
        if !units.is_integer() {
            let message = "must be in whole currency units, not in thousands or millions";
            return Err(statement.problem(item, "too_precise", message));
        }
        statement.set(item, (units / Decimal::from(1_000_000)).normalize().to_string());
    }
    if let Some(units) = amount(statement, "eps")? {
        let rounded = units.round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero);
        if rounded != units {
            statement.warn("eps", "rounded", format!("is rounded to {rounded}"));
        }
        statement.set("eps", (rounded * Decimal::ONE_HUNDRED).normalize().to_string());
    }
    Ok(())
}

/// A year of 52 or 53 weeks can end in the first days of the next.
fn financial_year(last_day: &str) -> Option<i32> {
    let (year, day) = last_day.split_once('-')?;
    Some(year.parse::<i32>().ok()? - i32::from(day <= "01-07"))
}

/// Bounded here, because the command's own message would give its limit in millions.
fn amount(statement: &Record<'_>, item: &str) -> Result<Option<Decimal>, Problem> {
    let Some(text) = statement.get(item) else { return Ok(None) };
    let units =
        text.parse::<Decimal>().ok().filter(|units| units.abs() < Decimal::from(10_i64.pow(15)));
    units
        .map(Some)
        .ok_or_else(|| statement.problem(item, "too_large", "must have at most 15 digits"))
}
