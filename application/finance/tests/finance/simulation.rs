//! Generated stories of the whole context, in several tenants, with races and crashes.

use std::collections::HashSet;

use finance_application::registry;
use finance_domain::{Company, CompanyQuoted, IncomeStatementRecorded};
use ladework_simulation::Simulation;

#[test]
fn the_simulation_reaches_every_message_and_breaks_nothing() {
    Simulation::of(registry())
        .invariant("no two companies share an id", |world| {
            let mut ids = HashSet::new();
            world.all::<Company>().all(|company| ids.insert(company.public_id()))
        })
        .at_rest("the events tell each company's price", |world| {
            let quotes = world.events::<CompanyQuoted>();
            for company in world.all::<Company>() {
                let last = quotes.iter().rfind(|quote| quote.ticker() == company.ticker());
                assert_eq!(
                    last.and_then(CompanyQuoted::price_per_share).copied(),
                    company.price_per_share()
                );
            }
        })
        .at_rest("each year is new once", |world| {
            let recorded = world.events::<IncomeStatementRecorded>();
            let years = world.all::<Company>().map(|company| company.statements().len());
            assert_eq!(recorded.iter().filter(|it| !it.restated()).count(), years.sum::<usize>());
        })
        .steps(3000)
        .require_full_coverage()
        .run();
}
