//! A query for keys, with only the conditions that were asked for.
//!
//! A condition such as `$1 IS NULL OR placed_at >= $1` would keep SQLite from using an index.

use ladework_bus::Fault;
use ladework_model::{Aggregate, Id};
use ladework_store::{Cell, Database};

use super::broken_row;

pub(super) struct Search {
    table: &'static str,
    key: &'static str,
    conditions: Vec<String>,
    parameters: Vec<Cell>,
}

impl Search {
    pub(super) fn of(table: &'static str, key: &'static str) -> Self {
        Self { table, key, conditions: vec!["true".to_owned()], parameters: Vec::new() }
    }

    /// Adds `condition` if there are values for it, one for each `?`.
    pub(super) fn and<const N: usize>(
        mut self,
        condition: &'static str,
        values: Option<[Cell; N]>,
    ) -> Self {
        let Some(values) = values else { return self };
        let mut condition = condition.to_owned();
        for value in values {
            self.parameters.push(value);
            condition = condition.replacen('?', &format!("${}", self.parameters.len()), 1);
        }
        self.conditions.push(condition);
        self
    }

    /// The ids of the first rows that match, sorted by the columns in `order`.
    pub(super) async fn first<A: Aggregate>(
        self,
        limit: u32,
        order: &'static str,
        database: &Database,
    ) -> Result<Vec<Id<A>>, Fault> {
        let Self { table, key, conditions, parameters } = self;
        let conditions = conditions.join(" AND ");
        let sql =
            format!("SELECT {key} FROM {table} WHERE {conditions} ORDER BY {order} LIMIT {limit}");
        let rows = database.query(&sql, &parameters).await?;
        let ids = rows.iter().map(|row| {
            let found: String = row.get(0)?;
            found.parse().map_err(|why| broken_row(table, &found, key, &why))
        });
        ids.collect()
    }
}
