//! Works out which rules of an existing table stay, go and come.

use super::catalog::{Rule, RuleKind, Table, is};
use super::plan::{Alteration, Plan};
use super::sql::same;
use crate::driver::quoted;
use crate::tenants;

impl Plan<'_> {
    pub(super) fn compare_rules(&mut self, change: &mut Alteration, wanted: &Table) {
        let Alteration { from, to, .. } = change;
        let table = &wanted.name;
        for old in &from.rules {
            let columns = from.columns_in(old);
            let is_whole = columns.iter().all(|it| to.column(it).is_some());
            if let Some(new) = wanted.rules.iter().find(|new| new.is_like(old)) {
                // The DDL's names follow those of the table and the columns.
                let name = new.name.clone().filter(|_| !old.is_own).or_else(|| old.name.clone());
                if name != old.name {
                    self.safe(format!("renames a constraint on {}", place(table, &columns)));
                }
                to.rules.push(Rule { name, ..old.clone() });
            } else if is_whole && stays(old, &columns, from, wanted) {
                to.rules.push(old.clone());
            } else if is_whole {
                self.note_rule(old, table, &columns);
            } else if let (true, Some(name)) =
                (old.is_own && old.kind == RuleKind::Check, &old.name)
            {
                self.safe(format!("drops your constraint {name} with its column"));
            }
        }
        for new in &wanted.rules {
            if from.rules.iter().any(|old| old.is_like(new)) || self.has_index_for(new, table) {
                continue;
            }
            let columns = wanted.columns_in(new);
            // What the previous build leaves out is NULL, or a default that every row shares.
            let is_shared = |name: &str| to.column(name).is_some_and(|it| it.default.is_some());
            let collides = new.kind != RuleKind::Check && columns.iter().all(|it| is_shared(it));
            if collides || columns.iter().any(|it| from.column(it).is_some()) {
                self.note_rule(new, table, &columns);
            } else if columns.is_empty() || new.kind != RuleKind::Check {
                self.safe(format!("adds a constraint on {}", place(table, &columns)));
            }
            to.rules.push(new.clone());
        }
    }

    fn note_rule(&mut self, rule: &Rule, table: &str, columns: &[&str]) {
        let others: Vec<_> = columns.iter().copied().filter(|it| *it != tenants::COLUMN).collect();
        let place = place(table, &others);
        match rule.kind {
            RuleKind::Check => self.risky(
                format!("changes the checks on {place}"),
                "may refuse what they allow, or write what they refuse",
            ),
            RuleKind::Unique => {
                self.risky(format!("changes whether {place} is unique"), "counts on it as it was");
            }
            _ => self.risky(format!("changes the key of {table}"), "would not find its rows"),
        }
    }

    /// Whether an index of the team's own does what a unique constraint would.
    fn has_index_for(&self, rule: &Rule, table: &str) -> bool {
        let columns: Vec<_> = rule.columns.iter().map(|it| quoted(it)).collect();
        let columns = format!("({})", columns.join(", "));
        let mut indexes = self.migrated.attached.iter().filter(|it| it.kind == "UNIQUE INDEX");
        rule.kind == RuleKind::Unique
            && indexes.any(|it| it.is_own && is(&it.table, table) && same(&it.rest, &columns))
    }
}

/// Whether a rule that the mapping does not have is to be left alone.
fn stays(rule: &Rule, columns: &[&str], from: &Table, wanted: &Table) -> bool {
    let is_in_key = |it: &&str| from.primary_key().iter().any(|key| is(key, it));
    match rule.kind {
        // A child's key to its root is the mapping's.
        RuleKind::Foreign(_) => !(from.holds_items() && columns.iter().all(is_in_key)),
        RuleKind::Check if !rule.is_own => columns.iter().all(|it| wanted.column(it).is_none()),
        _ => rule.is_own,
    }
}

fn place(table: &str, columns: &[&str]) -> String {
    match columns {
        [] => table.to_owned(),
        [column] => format!("{table}.{column}"),
        _ => format!("{table} ({})", columns.join(", ")),
    }
}
