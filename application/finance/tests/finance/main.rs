//! The use cases, with no database.

mod simulation;

use async_trait::async_trait;
use finance_application::{
    CompanyKey, CompanyReply, Directory, Finance, GetCompany, GetIncomeStatements, GetMetrics,
    ImportIncomeStatement, NewestFirst, Number, QuoteCompany, RecordIncomeStatement,
    RegisterCompany, registry,
};
use finance_domain::{Company, CompanyId, Millions, Recording};
use ladework_bus::Outcome;
use ladework_bus::testing::Scenario;
use ladework_model::testing::{any, check, check_dto_laws, check_laws};
use ladework_model::{Id, Input, Reading, Writing};
use serde_json::{Value, json};

fn scenario() -> Scenario<Finance> {
    Scenario::new(Finance::default(), registry())
}

fn read<T: Input>(payload: &Value) -> T {
    Reading::api().from(payload).unwrap()
}

fn register() -> RegisterCompany {
    read(&json!({"ticker": "AAPL", "name": "Apple Inc.", "price_per_share": 14964}))
}

fn figures<T: Input>(revenue: u32) -> T {
    read(&json!({"ticker": "aapl", "year": 2022, "revenue": revenue}))
}

async fn apple(finance: &Scenario<Finance>) -> CompanyReply {
    finance.ask(GetCompany::new(CompanyKey::new("aapl").unwrap())).await.unwrap()
}

#[tokio::test]
async fn a_company_cannot_be_registered_twice() {
    let mut finance = scenario();
    assert_eq!(
        finance.when(register()).await.event_names(),
        ["CompanyRegistered", "CompanyQuoted"]
    );
    finance.when(register()).await.rejected("already_exists");
}

#[tokio::test]
async fn only_a_registered_company_can_be_quoted_or_given_a_statement() {
    let mut finance = scenario();
    let quote: QuoteCompany = read(&json!({"ticker": "AAPL", "price_per_share": 15000}));
    finance.when(quote.clone()).await.rejected("not_found");
    finance.when(figures::<RecordIncomeStatement>(1)).await.rejected("not_found");

    finance.when(register()).await.succeeded();
    finance.when(quote).await.succeeded();
    assert_eq!(apple(&finance).await.data().price_per_share().unwrap().formatted(), "$150.00");
}

#[tokio::test]
async fn the_reply_says_whether_a_year_was_new_restated_or_unchanged() {
    let mut finance = scenario();
    finance.when(register()).await.succeeded();
    for (revenue, outcome) in
        [(1, Recording::Added), (1, Recording::Unchanged), (2, Recording::Restated)]
    {
        let then = finance.when(figures::<RecordIncomeStatement>(revenue)).await;
        assert_eq!(then.succeeded().outcome(), outcome);
    }
}

#[tokio::test]
async fn an_import_registers_a_ticker_without_a_price_and_registering_completes_it() {
    let mut finance = scenario();
    finance.when(figures::<ImportIncomeStatement>(1)).await.succeeded();
    let imported = apple(&finance).await;
    assert_eq!(
        (imported.data().name().as_str(), imported.data().price_per_share()),
        ("AAPL", None)
    );

    assert_eq!(finance.when(register()).await.succeeded().id(), *imported.data().id());
    let company = finance.aggregate::<Company>(&"AAPL".parse().unwrap());
    assert_eq!((company.name().as_str(), company.statements().len()), ("Apple Inc.", 1));
    assert!(company.price_per_share().is_some());
}

#[tokio::test]
async fn a_company_is_found_by_its_identifier_unless_a_directory_is_asked_instead() {
    struct Unlisted;

    #[async_trait]
    impl Directory for Unlisted {
        async fn ticker_of(&self, _: CompanyId) -> Outcome<Option<Id<Company>>> {
            Ok(None)
        }
    }

    for (context, is_found) in [(Finance::default(), true), (Finance::new(Unlisted), false)] {
        let mut finance = Scenario::new(context, registry());
        let id = finance.when(register()).await.succeeded().id().to_string();
        let answer = finance.ask(GetCompany::new(CompanyKey::new(id).unwrap())).await;
        assert_eq!(answer.is_ok(), is_found);
    }
}

#[test]
fn any_figure_is_written_as_a_json_number_with_exactly_its_digits() {
    check(any::<Millions>(), |millions| {
        let written = Writing::api().json(&Number(millions.get())).unwrap();
        assert!(!written.contains('"'));
        assert_eq!(Reading::api().json(&written), Ok(millions));
    });
}

#[test]
fn messages_keep_the_laws() {
    check_dto_laws::<RegisterCompany>();
    check_dto_laws::<QuoteCompany>();
    check_dto_laws::<RecordIncomeStatement>();
    check_dto_laws::<ImportIncomeStatement>();
    check_dto_laws::<GetCompany>();
    check_dto_laws::<GetIncomeStatements>();
    check_dto_laws::<GetMetrics>();
}

#[test]
fn the_keys_keep_the_laws() {
    check_laws::<CompanyKey>();
    check_laws::<NewestFirst>();
}

#[test]
fn every_message_is_registered() {
    ladework_bus::testing::check_registry(registry());
}
