//! The names that PostgreSQL gives to rules that have none. A later migration drops them by those.

use super::catalog::{Catalog, Rule, RuleKind, Table};

const LONGEST: usize = 63;

impl Catalog {
    /// Names each rule of the table that has no name yet, in their order.
    pub(super) fn name_rules(&mut self, table: usize) {
        for index in 0..self.tables[table].rules.len() {
            let (of, rule) = (&self.tables[table], &self.tables[table].rules[index]);
            if rule.name.is_none() {
                self.tables[table].rules[index].name = Some(self.free_name(of, rule));
            }
        }
    }

    pub(super) fn free_name(&self, table: &Table, rule: &Rule) -> String {
        let (columns, label) = match (&rule.kind, &table.columns_in(rule)[..]) {
            (RuleKind::Check, [column]) => ((*column).to_owned(), "check"),
            (RuleKind::Check, _) => (String::new(), "check"),
            (RuleKind::Primary, _) => (String::new(), "pkey"),
            (RuleKind::Unique, _) => (rule.columns.join("_"), "key"),
            (RuleKind::Foreign(_), _) => (rule.columns.join("_"), "fkey"),
            (RuleKind::Exclude, columns) => (columns.join("_"), "excl"),
        };
        let rules = || self.tables.iter().flat_map(|it| &it.rules);
        let (mut name, mut number) = (joined(&table.name, &columns, label), 0);
        while rules().any(|it| it.name.as_ref() == Some(&name)) {
            number += 1;
            name = joined(&table.name, &columns, &format!("{label}{number}"));
        }
        name
    }
}

/// The longer of the two parts gives way, as in the server's `makeObjectName`.
fn joined(table: &str, columns: &str, label: &str) -> String {
    let room = LONGEST - label.len() - 1 - usize::from(!columns.is_empty());
    let (mut first, mut second) = (table.len(), columns.len());
    while first + second > room {
        *(if first > second { &mut first } else { &mut second }) -= 1;
    }
    let table = &table[..table.floor_char_boundary(first)];
    match &columns[..columns.floor_char_boundary(second)] {
        "" => format!("{table}_{label}"),
        columns => format!("{table}_{columns}_{label}"),
    }
}
