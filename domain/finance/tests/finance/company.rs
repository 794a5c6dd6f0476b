use finance_domain::{Company, IncomeStatement, Recording, Ticker};
use ladework_model::{Aggregate, AnyEvent, Entity};

use crate::parse;

fn apple() -> Company {
    let id = parse("01900000-0000-7000-8000-000000000001");
    Company::register(parse("AAPL"), id, parse("Apple Inc."))
}

fn statement(year: &str, revenue: &str) -> IncomeStatement {
    IncomeStatement::builder().year(parse(year)).revenue(parse(revenue)).build().unwrap()
}

#[test]
fn a_ticker_is_upper_cased_and_fits_in_a_path() {
    for (text, ticker) in [(" brk.b ", "BRK.B"), ("BF-B", "BF-B"), ("7203.t", "7203.T")] {
        assert_eq!(parse::<Ticker>(text).as_str(), ticker);
    }
    for text in ["", "A B", "A/B", ".."] {
        assert!(text.parse::<Ticker>().is_err(), "{text:?}");
    }
}

#[test]
fn a_year_has_one_statement_and_the_latest_figures_stand() {
    let mut company = apple();
    assert_eq!(company.record(statement("2022", "1")), Recording::Added);
    assert_eq!(company.record(statement("2021", "2")), Recording::Added);
    assert_eq!(company.record(statement("2022", "3")), Recording::Restated);
    assert_eq!(company.statements(), [statement("2021", "2"), statement("2022", "3")]);
}

#[test]
fn what_changes_nothing_records_no_event() {
    let mut company = apple();
    for _ in 0..2 {
        company.quote(Some(parse("14964")), None);
        company.record(statement("2022", "1"));
    }
    let events: Vec<_> = company.take_events().iter().map(AnyEvent::name).collect();
    assert_eq!(events, ["CompanyRegistered", "CompanyQuoted", "IncomeStatementRecorded"]);
}

#[test]
fn a_quote_keeps_the_figure_that_it_leaves_out() {
    let mut company = apple();
    company.quote(Some(parse("14964")), Some(parse("2420000")));
    company.quote(Some(parse("15000")), None);
    assert_eq!(company.price_per_share(), Some(parse("15000")));
    assert_eq!(company.market_cap(), Some(parse("2420000")));
}

#[test]
fn a_company_with_a_year_twice_cannot_be_loaded() {
    let mut parts = apple().into_parts();
    parts.statements = vec![statement("2022", "1"), statement("2022", "2")];
    assert!(Company::from_parts(parts).unwrap_err().to_string().contains("no year twice"));
}
