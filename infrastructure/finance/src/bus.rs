use finance_application::{Finance, registry};
use ladework_bus::{Bus, DuplicateName};
use ladework_store::Database;

/// The context's bus, on `database`.
pub fn bus(database: &Database) -> Result<Bus<Finance>, DuplicateName> {
    Bus::new(Finance::default(), registry(), database.clone())
}
