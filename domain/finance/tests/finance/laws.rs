use finance_domain::{
    CompanyId, CompanyName, CompanyQuoted, CompanyRegistered, EarningsPerShare, IncomeStatement,
    IncomeStatementRecorded, Margin, MarketCap, Millions, PeRatio, Price, Recording, Ticker, Year,
};
use ladework_model::testing::{check_dto_laws, check_laws};

#[test]
fn what_names_a_company_keeps_the_laws() {
    check_laws::<Ticker>();
    check_laws::<CompanyId>();
    check_laws::<CompanyName>();
}

#[test]
fn figures_keep_the_laws() {
    check_laws::<Price>();
    check_laws::<EarningsPerShare>();
    check_laws::<MarketCap>();
    check_laws::<Millions>();
}

#[test]
fn statements_and_metrics_keep_the_laws() {
    check_laws::<Year>();
    check_laws::<IncomeStatement>();
    check_laws::<Recording>();
    check_laws::<Margin>();
    check_laws::<PeRatio>();
}

#[test]
fn events_keep_the_laws() {
    check_dto_laws::<CompanyRegistered>();
    check_dto_laws::<CompanyQuoted>();
    check_dto_laws::<IncomeStatementRecorded>();
}
