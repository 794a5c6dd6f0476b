//! Makes the renames that were declared, before anything is compared.

use super::catalog::{Catalog, is};
use super::decisions::{Decision, Verb};
use super::plan::Plan;
use crate::driver::quoted;

impl Plan<'_> {
    pub(super) fn rename(&mut self) {
        let declared = self.decisions.all.iter().filter(|it| it.verb == Verb::Rename);
        let (tables, columns): (Vec<_>, Vec<_>) =
            declared.partition(|it| self.migrated.table(&it.place).is_some());
        for decision @ Decision { place, value, .. } in tables.iter().chain(&columns).copied() {
            let renamed = if tables.contains(&decision) {
                self.rename_table(place, value)
            } else {
                // A column's table may go by either of its names.
                let respelled = tables.iter().find_map(|table| {
                    let column = place.strip_prefix(&table.place)?.strip_prefix('.')?;
                    Some(format!("{}.{column}", table.value))
                });
                self.rename_column(respelled.as_ref().unwrap_or(place), value)
            };
            match renamed {
                Ok(sql) => {
                    self.migrated.follow(&sql);
                    self.renames.push(sql);
                    self.risky(format!("renames {place} to {value}"), "would not find it");
                }
                Err(why) => self.questions.push(format!("{decision}={value}: {why}")),
            }
            self.used.push(decision);
        }
    }

    fn rename_table(&self, from: &str, to: &str) -> Result<String, String> {
        let wanted = self.mapped.table(to).ok_or_else(|| format!("no mapping has a table {to}"))?;
        if self.migrated.table(to).is_some() {
            return Err(format!("the table {to} exists; rename or drop it first"));
        }
        self.require_unsealed(to, None)?;
        let from = self.migrated.table(from).map_or(from, |it| &it.name);
        Ok(format!("ALTER TABLE {} RENAME TO {}", quoted(from), quoted(&wanted.name)))
    }

    fn rename_column(&self, place: &str, to: &str) -> Result<String, String> {
        let (table, from) = find(&self.migrated, place)
            .ok_or("the migrations have no table or column of that name")?;
        let full =
            if find(&self.mapped, to).is_some() { to.to_owned() } else { format!("{table}.{to}") };
        let wanted = find(&self.mapped, &full).filter(|(its, _)| is(its, table));
        let (_, to) = wanted.ok_or_else(|| format!("the mapping of {table} has no column {to}"))?;
        if find(&self.migrated, &full).is_some() {
            return Err(format!("{full} exists; rename or drop it first"));
        }
        self.require_unsealed(table, Some(to))?;
        Ok(format!(
            "ALTER TABLE {} RENAME COLUMN {} TO {}",
            quoted(table),
            quoted(from),
            quoted(to)
        ))
    }

    /// A ciphertext opens only under the names that it was written for.
    fn require_unsealed(&self, table: &str, column: Option<&str>) -> Result<(), String> {
        let sealed = self.layouts().into_iter().find(|(its, it)| {
            it.encrypted && is(its, table) && column.is_none_or(|name| is(name, &it.name))
        });
        sealed.map_or(Ok(()), |(_, it)| {
            Err(format!(
                "{} is encrypted, and would not open under another name; keep the old name in the \
                 mapping",
                it.name
            ))
        })
    }
}

/// The table and the column that `table.column` names.
fn find<'a>(catalog: &'a Catalog, place: &str) -> Option<(&'a str, &'a str)> {
    let tables = catalog.tables.iter();
    let mut all = tables.flat_map(|table| table.columns.iter().map(|it| (&*table.name, &*it.name)));
    all.find(|(table, column)| is(&format!("{table}.{column}"), place))
}
