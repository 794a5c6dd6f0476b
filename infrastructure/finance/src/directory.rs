//! The context's one port, on the database.

use async_trait::async_trait;
use finance_application::{Directory, Finance, registry};
use finance_domain::{Company, CompanyId};
use ladework_bus::{Bus, DuplicateName, Fault, Outcome};
use ladework_model::Id;
use ladework_store::Database;

/// The context's bus, on `database`.
pub fn bus(database: &Database) -> Result<Bus<Finance>, DuplicateName> {
    Bus::new(Finance::new(SqlDirectory(database.clone())), registry(), database.clone())
}

struct SqlDirectory(Database);

#[async_trait]
impl Directory for SqlDirectory {
    async fn ticker_of(&self, id: CompanyId) -> Outcome<Option<Id<Company>>> {
        let sql = "SELECT ticker FROM companies WHERE id = $1";
        let rows = self.0.query(sql, &[id.to_string().into()]).await?;
        let Some(row) = rows.first() else { return Ok(None) };
        let broken = |why| Fault::new(format!("companies.ticker, where id is {id}, {why}"));
        Ok(Some(row.get::<String>(0)?.parse().map_err(broken)?))
    }
}
