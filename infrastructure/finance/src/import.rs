//! Income statements, one row per company and year.

mod unit;

use finance_application::ImportIncomeStatement;
use ladework_tabular::{ImportError, Importer, Kind, Layout, Problem, Record, Study};
use rust_decimal::{Decimal, RoundingStrategy};

use self::unit::{SCALES, Unit};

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

const ONLY_DOLLARS: &str = "statements are kept in US dollars, so convert the figures first";

/// Fewer than a listed company has.
const FEW_SHARES: u32 = 100_000;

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
        .first_filled("period_ending", &["FY", "Annual", "Year", "12M"])
        .extra("currency", Kind::Text)
        // Beside one of these, a bare `Currency` is the one that the shares trade in.
        .rename("currency", &["Reported Currency", "Reporting Currency", "Financial Currency"])
        .synonyms("currency", &["Statement Currency", "Presentation Currency", "Filing Currency"])
        .synonyms("currency", &["Currency", "Currency Code", "Currency Symbol", "CCY", "Curr"])
        .preset("currency", "USD")
        .currency("currency")
        .extra("unit", Kind::Text)
        .synonyms("unit", &["Units", "Scale"])
        .setting("amounts_in", &SCALES)
        .plain_headers(unit::without)
        .study(study)
        .adjust(adjust)
        .duplicate_if_reply(|reply| reply["outcome"] == "unchanged");
    let layout =
        AMOUNTS.iter().fold(layout, |layout, (item, headers)| layout.synonyms(item, headers));
    let about = "Import income statements from a file with one row per company and year";
    vec![Importer::new("statements", about, layout)]
}

/// Looks for the currency and the scale in the headers, and in the rows above them.
fn study(file: &mut Study<'_>) -> Result<(), ImportError> {
    let items = AMOUNTS.iter().filter_map(|(item, _)| file.column(item));
    let headers: Vec<_> = items.map(|title| (title.to_owned(), Unit::of_header(title))).collect();
    let titles = file
        .titles()
        .iter()
        .flat_map(|title| Unit::in_title(title).into_iter().map(|unit| (title.clone(), unit)));
    let titles: Vec<_> = titles.collect();

    let eps = file.column("eps").map(|title| (title.to_owned(), Unit::of_header(title)));
    let mut stated = headers.iter().chain(&eps).chain(&titles);
    if let Some((text, _)) = stated.find(|(_, unit)| unit.dollars == Some(false)) {
        return Err(file.stop(&format!("\"{text}\" names another currency; {ONLY_DOLLARS}")));
    }
    for (title, unit) in &headers {
        if let Some(scale) = unit.scale {
            file.note(&format!("column \"{title}\" is read in {}", SCALES[scale]));
        }
    }
    let Some((bare, _)) = headers.iter().find(|(_, unit)| unit.scale.is_none()) else {
        return Ok(());
    };
    if file.setting("amounts_in").is_some() {
        return Ok(());
    }
    let mut scaled = titles.iter().filter_map(|(title, unit)| Some((title, unit.scale?)));
    let doubt = match scaled.next() {
        Some((title, scale)) if scaled.all(|(_, other)| other == scale) => {
            file.settle("amounts_in", SCALES[scale], &format!("a title says \"{title}\""));
            return Ok(());
        }
        Some((title, _)) => Some(title),
        None => headers.iter().find(|(_, unit)| unit.scale.is_some()).map(|(title, _)| title),
    };
    doubt.map_or(Ok(()), |text| {
        Err(file.stop(&format!(
            "column \"{bare}\" has no unit of its own, and \"{text}\" leaves it open; pass \
             --set amounts_in=UNIT with one of {}",
            SCALES.join(", ")
        )))
    })
}

fn adjust(statement: &mut Record<'_>) -> Result<(), Problem> {
    let currency = Unit::of_cell(statement.get("currency"));
    let unit = Unit::of_cell(statement.get("unit"));
    for (field, foreign) in
        [("currency", currency.dollars != Some(true)), ("unit", unit.dollars == Some(false))]
    {
        if foreign {
            return Err(statement.problem(field, "currency_mismatch", ONLY_DOLLARS));
        }
    }
    let of_file = SCALES.iter().position(|&scale| statement.get("amounts_in") == Some(scale));
    let of_row = unit.scale.or(currency.scale).or(of_file);
    if statement.get("year").is_none() {
        let year = statement.get("period_ending").and_then(financial_year);
        let missing =
            || statement.problem("period_ending", "required", "is required, or else the year");
        statement.set("year", year.ok_or_else(missing)?.to_string());
    }
    for (item, _) in AMOUNTS {
        let scale =
            statement.column(item).and_then(|title| Unit::of_header(title).scale).or(of_row);
        let Some(units) = amount(statement, item, scale.unwrap_or(0))? else { continue };
        if !units.is_integer() {
            let message =
                "must come to whole dollars; for thousands or millions, pass --set amounts_in";
            return Err(statement.problem(item, "too_precise", message));
        }
        statement.set(item, (units / Decimal::from(1_000_000)).normalize().to_string());
    }
    if let Some(units) = amount(statement, "eps", 0)? {
        doubt_scale(statement, units);
        let rounded = units.round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero);
        if rounded != units {
            statement.warn("eps", "rounded", format!("is rounded to {rounded}"));
        }
        statement.set("eps", (rounded * Decimal::ONE_HUNDRED).normalize().to_string());
    }
    Ok(())
}

/// Net income over earnings per share is the number of shares, which shows an unstated scale.
fn doubt_scale(statement: &mut Record<'_>, eps: Decimal) {
    let millions = statement.get("net_income").and_then(|text| text.parse::<Decimal>().ok());
    let shares =
        millions.and_then(|millions| (millions * Decimal::from(1_000_000)).checked_div(eps));
    if let Some(shares) =
        shares.filter(|shares| !shares.is_zero() && shares.abs() < Decimal::from(FEW_SHARES))
    {
        let message = format!(
            "gives the company only {} shares; if its amounts are in thousands or millions, import \
             it again with --set amounts_in",
            shares.abs().round()
        );
        statement.warn("eps", "doubtful_scale", message);
    }
}

/// A year of 52 or 53 weeks can end in the first days of the next.
fn financial_year(last_day: &str) -> Option<i32> {
    let (year, day) = last_day.split_once('-')?;
    Some(year.parse::<i32>().ok()? - i32::from(day <= "01-07"))
}

/// Bounded here, because the command's own message would give its limit in millions.
fn amount(statement: &Record<'_>, item: &str, scale: usize) -> Result<Option<Decimal>, Problem> {
    let Some(text) = statement.get(item) else { return Ok(None) };
    let thousandfold = |units: Decimal, _| units.checked_mul(Decimal::ONE_THOUSAND);
    let units = text.parse().ok().and_then(|written| (0..scale).try_fold(written, thousandfold));
    let units = units.filter(|units| units.abs() < Decimal::from(10_i64.pow(15)));
    units
        .map(Some)
        .ok_or_else(|| statement.problem(item, "too_large", "must have at most 15 digits"))
}
