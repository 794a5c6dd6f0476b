//! A plan as SQL for SQLite, which can add a column and must copy the table for anything else.

use super::catalog::{Column, Rule, RuleKind, is};
use super::plan::{Alteration, Plan};
use super::script::Script;
use crate::driver::quoted;

pub(super) fn write(plan: &Plan<'_>) -> String {
    let mut script = Script::new(&plan.renames, plan.migrated.clone());
    script.paragraph();
    for old in &plan.detached {
        let kind = if old.is_trigger() { "TRIGGER" } else { "INDEX" };
        script.run(format!("DROP {kind} {}", quoted(&old.name)));
    }
    if !plan.altered.is_empty() {
        script.comment("A stored row that breaks a rule stays as it is, for `check` to name.");
        script.run("PRAGMA ignore_check_constraints = ON");
        for change in &plan.altered {
            alter(change, &mut script);
        }
        script.run("PRAGMA ignore_check_constraints = OFF");
    }
    for table in &plan.created {
        script.paragraph();
        script.run(table.create(&table.name));
    }
    script.paragraph();
    for table in plan.dropped.iter().rev() {
        script.run(format!("DROP TABLE {}", quoted(&table.name)));
    }
    for new in &plan.attached {
        script.paragraph();
        script.run(new.sql());
    }
    script.finish()
}

fn alter(change: &Alteration, script: &mut Script) {
    let Some(columns) = appended(change) else { return rebuild(change, script) };
    for column in columns {
        let (table, line) = (quoted(&change.to.name), change.to.line(column));
        script.run(format!("ALTER TABLE {table} ADD COLUMN {line}"));
    }
}

/// The new columns, each after those that its checks name, if `ADD COLUMN` can make all the change.
fn appended(Alteration { from, to, fills }: &Alteration) -> Option<Vec<&Column>> {
    let mut waiting: Vec<_> = to.columns.strip_prefix(&from.columns[..])?.iter().collect();
    let rules = to.rules.strip_prefix(&from.rules[..])?;
    let stands_in = |rule: &Rule, column: &Column| rule.inline.as_ref() == Some(&column.name);
    let fits =
        |rule: &Rule| rule.kind == RuleKind::Check && waiting.iter().any(|it| stands_in(rule, it));
    if !fills.is_empty() || !rules.iter().all(fits) {
        return None;
    }
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let needs = |column: &Column, other: &Column| {
            column != other
                && rules.iter().any(|it| stands_in(it, column) && it.mentions(&other.name))
        };
        let ready = waiting.iter().position(|it| !waiting.iter().any(|other| needs(it, other)))?;
        ordered.push(waiting.remove(ready));
    }
    Some(ordered)
}

fn rebuild(change: &Alteration, script: &mut Script) {
    let Alteration { from, to, .. } = change;
    let mut spare = format!("new_{}", to.name);
    while script.catalog.table(&spare).is_some() {
        spare.insert_str(0, "new_");
    }
    let (mut columns, mut values) = (Vec::new(), Vec::new());
    for Column { name, .. } in to.columns.iter().filter(|it| !it.is_generated) {
        let old = || from.column(name).map(|_| quoted(name));
        if let Some(value) = change.fill(name).map(str::to_owned).or_else(old) {
            columns.push(quoted(name));
            values.push(value);
        }
    }
    let all = &script.catalog.attached;
    let (attached, others): (Vec<_>, Vec<_>) =
        all.iter().cloned().partition(|it| is(&it.table, &to.name));
    // A rename would stop at a view or a trigger that names the table while that is gone.
    let is_named = script.catalog.has_views || others.iter().any(|it| it.is_trigger() && it.is_own);

    let (table, new) = (quoted(&to.name), quoted(&spare));
    script.comment(&format!("SQLite cannot make this change in place, so {} is copied.", to.name));
    script.run(to.create(&spare));
    let (columns, values) = (columns.join(", "), values.join(", "));
    script.run(format!("INSERT INTO {new} ({columns})\nSELECT {values} FROM {table}"));
    script.run(format!("DROP TABLE {table}"));
    let rename = format!("ALTER TABLE {new} RENAME TO {table}");
    if is_named {
        script.run(format!(
            "PRAGMA legacy_alter_table = ON;\n{rename};\nPRAGMA legacy_alter_table = OFF"
        ));
    } else {
        script.run(rename);
    }
    for kept in attached {
        script.run(kept.sql());
    }
    script.paragraph();
}
