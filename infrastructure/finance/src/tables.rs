//! The only place that maps a company to columns.

use finance_domain::Company;
use ladework_store::{Schema, Table, table};

/// The context's migrations and mappings.
pub fn schema() -> Schema {
    Schema::new("finance")
        .migrations(include!("../migrations/list.rs"))
        .table(companies())
        .tenants()
}

fn companies() -> Table<Company> {
    let table = table! {
        Company in "companies" {
            id: key("ticker"),
            public_id: column("id"),
            price_per_share: column("price_per_share_cents"),
            market_cap: column("market_cap_millions"),
            statements: children("income_statements").key("ticker"),
            ..
        }
    };
    table.unique(&["id"])
}
