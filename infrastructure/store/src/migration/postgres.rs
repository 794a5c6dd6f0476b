//! A plan as SQL for PostgreSQL.

use super::catalog::{Column, Rule, RuleKind, Table, is};
use super::plan::{Alteration, Plan};
use super::script::Script;
use crate::driver::quoted;

pub(super) fn write(plan: &Plan<'_>) -> String {
    let mut script = Script::new(&plan.renames, plan.migrated.clone());
    script.paragraph();
    for old in &plan.detached {
        let (name, table) = (quoted(&old.name), quoted(&old.table));
        if old.is_trigger() {
            script.run(format!("DROP TRIGGER {name} ON {table}"));
            script.run(format!("DROP FUNCTION IF EXISTS {name}()"));
        } else {
            script.run(format!("DROP INDEX {name}"));
        }
    }
    // A foreign key holds on to the key of its root, so it goes first and comes back last.
    for table in &plan.dropped {
        let is_altered = |name: &str| plan.altered.iter().any(|it| is(&it.to.name, name));
        let holds = |it: &&Rule| matches!(&it.kind, RuleKind::Foreign(root) if is_altered(root));
        table.rules.iter().filter(holds).for_each(|rule| drop_rule(table, rule, &mut script));
    }
    for change in &plan.altered {
        change
            .leaving()
            .filter(|it| is_foreign(it))
            .for_each(|it| drop_rule(&change.from, it, &mut script));
    }
    for change in &plan.altered {
        script.paragraph();
        alter(change, &mut script);
    }
    for table in &plan.created {
        script.paragraph();
        script.run(table.create(&table.name));
    }
    script.paragraph();
    for change in &plan.altered {
        change
            .coming()
            .filter(|it| is_foreign(it))
            .for_each(|it| add_rule(&change.to, it, &mut script));
    }
    if !plan.dropped.is_empty() {
        let names: Vec<_> = plan.dropped.iter().map(|it| quoted(&it.name)).collect();
        script.run(format!("DROP TABLE {}", names.join(", ")));
    }
    for new in &plan.attached {
        script.paragraph();
        new.function.iter().for_each(|sql| script.run(sql));
        script.run(new.sql());
    }
    script.finish()
}

fn alter(change: &Alteration, script: &mut Script) {
    let Alteration { from, to, fills } = change;
    let table = quoted(&to.name);
    let alter = |action: String| format!("ALTER TABLE {table} {action}");
    let set = |column: &Column, what: &str| {
        alter(format!("ALTER COLUMN {} {what}", quoted(&column.name)))
    };
    let is_retyped = |name: &str| {
        from.column(name).zip(to.column(name)).is_some_and(|(old, new)| old.kind != new.kind)
    };

    change.leaving().filter(|it| !is_foreign(it)).for_each(|it| drop_rule(from, it, script));
    for old in &from.rules {
        let new = to.rules.iter().find(|new| change.carries(old, new) && new.name != old.name);
        if let Some((old, new)) = old.name.as_ref().zip(new.and_then(|it| it.name.as_ref())) {
            script.run(alter(format!("RENAME CONSTRAINT {} TO {}", quoted(old), quoted(new))));
        }
    }
    for new in &to.columns {
        let Some(old) = from.column(&new.name) else {
            let is_required = new.is_required && change.fill(&new.name).is_none();
            script
                .run(alter(format!("ADD COLUMN {}", Column { is_required, ..new.clone() }.sql())));
            continue;
        };
        if old.is_required && !new.is_required {
            script.run(set(new, "DROP NOT NULL"));
        }
        match &new.default {
            _ if old.default == new.default => {}
            Some(value) => script.run(set(new, &format!("SET DEFAULT {value}"))),
            None => script.run(set(new, "DROP DEFAULT")),
        }
    }
    let filled = fills.iter().filter(|(column, _)| !is_retyped(column));
    let filled: Vec<_> =
        filled.map(|(column, sql)| format!("{} = {sql}", quoted(column))).collect();
    if !filled.is_empty() {
        script.run(format!("UPDATE {table} SET {}", filled.join(", ")));
    }
    for new in &to.columns {
        let Some(fill) = change.fill(&new.name) else { continue };
        if is_retyped(&new.name) {
            script.run(set(new, &format!("TYPE {}{} USING {fill}", new.kind, new.extras)));
        }
        if new.is_required && from.column(&new.name).is_none_or(|old| !old.is_required) {
            script.run(set(new, "SET NOT NULL"));
        }
    }
    for old in from.columns.iter().filter(|it| to.column(&it.name).is_none()) {
        script.run(alter(format!("DROP COLUMN {}", quoted(&old.name))));
    }
    change.coming().filter(|it| !is_foreign(it)).for_each(|it| add_rule(to, it, script));
}

impl Alteration {
    /// Whether `old` stays in place as `new`. One that a fill might break on its way is made again.
    fn carries(&self, old: &Rule, new: &Rule) -> bool {
        let is_filled = self.fills.iter().any(|(column, _)| old.mentions(column));
        old.is_like(new)
            && !(is_filled && matches!(old.kind, RuleKind::Check | RuleKind::Foreign(_)))
    }

    /// Without those that go with a dropped column anyway.
    fn leaving(&self) -> impl Iterator<Item = &Rule> {
        let goes_along = |old: &Rule| matches!(self.from.columns_in(old)[..], [only] if self.to.column(only).is_none());
        let stays = |old: &Rule| self.to.rules.iter().any(|new| self.carries(old, new));
        self.from.rules.iter().filter(move |old| !stays(old) && !goes_along(old))
    }

    fn coming(&self) -> impl Iterator<Item = &Rule> {
        self.to.rules.iter().filter(|new| !self.from.rules.iter().any(|old| self.carries(old, new)))
    }
}

fn is_foreign(rule: &Rule) -> bool {
    matches!(rule.kind, RuleKind::Foreign(_))
}

fn drop_rule(table: &Table, rule: &Rule, script: &mut Script) {
    let name = quoted(rule.name.as_deref().unwrap_or_default());
    script.run(format!("ALTER TABLE {} DROP CONSTRAINT {name}", quoted(&table.name)));
}

/// A check is `NOT VALID`: it holds for every write, and no stored row is read under the lock.
fn add_rule(table: &Table, rule: &Rule, script: &mut Script) {
    let is_chosen = rule.is_own || rule.name.as_ref().is_some_and(|it| it.starts_with(&table.name));
    let name = rule.name.clone().filter(|_| is_chosen);
    let name = name.unwrap_or_else(|| script.catalog.free_name(table, rule));
    let sql = Rule { name: Some(name), ..rule.clone() }.sql();
    let valid = if rule.kind == RuleKind::Check { " NOT VALID" } else { "" };
    script.run(format!("ALTER TABLE {} ADD {sql}{valid}", quoted(&table.name)));
}
