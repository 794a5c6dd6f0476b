//! The mapping and the queries, on both databases.

use finance_application::{
    CompanyKey, Finance, GetCompany, GetIncomeStatements, GetMetrics, RecordIncomeStatement,
    RegisterCompany,
};
use finance_domain::{Company, IncomeStatement, MarketCap, Price, Year};
use finance_infrastructure::{bus, schema};
use ladework_bus::{Answer, Bus, Query};
use ladework_model::testing::{any, check};
use ladework_store::testing::{Scratch, check_migrations, check_round_trip, drift};
use ladework_store::{Database, on_both_engines};

on_both_engines! {
    the_migrations_have_every_rule_of_the_mapping,
    generated_companies_come_back_as_they_were_saved,
    each_query_makes_a_fixed_number_of_reads_however_many_years_there_are,
}

async fn open(scratch: &Scratch) -> Database {
    Database::open(scratch.location(), schema()).await.unwrap()
}

#[test]
fn no_migration_is_missing() {
    check_migrations(&schema());
}

async fn the_migrations_have_every_rule_of_the_mapping(scratch: Scratch) {
    assert_eq!(drift(&open(&scratch).await).await.unwrap(), [""; 0]);
}

async fn generated_companies_come_back_as_they_were_saved(scratch: Scratch) {
    let changes = std::sync::Mutex::new(Vec::new());
    let change = (any::<Option<Price>>(), any::<Option<MarketCap>>(), any::<IncomeStatement>());
    check(change, |change| changes.lock().unwrap().push(change));

    let database = open(&scratch).await;
    let id = "01900000-0000-7000-8000-000000000001".parse().unwrap();
    let mut company = Company::register("BRK.B".parse().unwrap(), id, "O'Hara".parse().unwrap());
    for (price, market_cap, statement) in changes.into_inner().unwrap().into_iter().take(48) {
        company.quote(price, market_cap);
        company.record(statement);
        check_round_trip(&database, &company).await;
    }
    assert!(company.statements().len() > 10);
}

async fn reads<Q: Query>(database: &Database, bus: &Bus<Finance>, query: Q) -> u64
where
    Finance: Answer<Q>,
{
    let before = database.statements();
    bus.ask(query).await.unwrap();
    database.statements() - before
}

async fn each_query_makes_a_fixed_number_of_reads_however_many_years_there_are(scratch: Scratch) {
    let database = &open(&scratch).await;
    let bus = &bus(database).unwrap();
    for (ticker, years) in [("NEW", 2022..=2022), ("OLD", 1923..=2022)] {
        let register = RegisterCompany::builder()
            .ticker(ticker.parse().unwrap())
            .name(ticker.parse().unwrap());
        let id = bus.send(register.build()).await.unwrap().id().to_string();
        for year in years.clone() {
            let record = RecordIncomeStatement::builder()
                .ticker(ticker.parse().unwrap())
                .year(Year::new(year).unwrap())
                .revenue("1.5".parse().unwrap());
            bus.send(record.build()).await.unwrap();
        }

        for key in [ticker, &id] {
            let key = || CompanyKey::new(key).unwrap();
            assert_eq!(reads(database, bus, GetCompany::new(key())).await, 2);
            assert_eq!(reads(database, bus, GetIncomeStatements::new(key())).await, 2);
            assert_eq!(reads(database, bus, GetMetrics::new(key())).await, 2);
            let metrics = bus.ask(GetMetrics::new(key())).await.unwrap();
            assert_eq!(metrics.data().years().len(), years.len());
        }
    }
}
