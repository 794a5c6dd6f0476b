//! Works out what the columns of an existing table become, and where their values come from.

use super::catalog::{Catalog, Column, Table, is};
use super::decisions::{Verb, constant};
use super::plan::{Alteration, Plan};
use super::sql::{Kind, names, tokens};
use crate::Engine;
use crate::driver::quoted;
use crate::layout::ColumnLayout;
use crate::verify::canonical;

impl Plan<'_> {
    /// Old columns keep their places, and what the team added to them. New ones come last.
    pub(super) fn compare_table(&mut self, from: Table, wanted: &Table) {
        let to = Table { columns: Vec::new(), rules: Vec::new(), ..from.clone() };
        let mut change = Alteration { from, to, fills: Vec::new() };
        for old in change.from.columns.clone() {
            let column = match wanted.column(&old.name) {
                Some(new) => Some(self.mapped_column(&mut change, old, new)),
                None => self.unmapped_column(&wanted.name, old),
            };
            change.to.columns.extend(column);
        }
        for new in &wanted.columns {
            if change.from.column(&new.name).is_none() {
                let column = self.new_column(&mut change, wanted, new.clone());
                change.to.columns.push(column);
            }
        }
        self.compare_rules(&mut change, wanted);
        let Alteration { from, to, fills } = &change;
        if from.columns != to.columns || from.rules != to.rules || !fills.is_empty() {
            // SQLite may copy the table, and a copy knows nothing of what was said before.
            for kept in
                to.columns.iter().filter(|it| it.is_kept && wanted.column(&it.name).is_none())
            {
                self.direct("keep", &[&to.name, &kept.name]);
            }
            self.altered.push(change);
        }
    }

    fn mapped_column(&mut self, change: &mut Alteration, old: Column, new: &Column) -> Column {
        let (table, engine) = (change.from.name.clone(), self.mapped.engine);
        let place = format!("{table}.{}", old.name);
        if old.is_kept {
            self.direct("map", &[&table, &old.name]);
            self.safe(format!("maps {place} again"));
        }
        let mut fill = self.decided(Verb::Fill, &place).map(str::to_owned);
        if fill.is_some() {
            self.risky(format!("rewrites {place}"), "would write values as before");
        }
        let (was, becomes) = (canonical(&old.kind, engine), canonical(&new.kind, engine));
        if was != becomes {
            self.risky(format!("changes the type of {place}"), "would refuse it");
            let is_key = change.from.primary_key().iter().any(|it| is(it, &old.name));
            fill = fill
                .or_else(|| converted_key(&old.name, &was, &becomes, engine).filter(|_| is_key));
            if fill.is_none() {
                self.questions.push(format!(
                    "{place} has another type: --fill {place}=SQL says what its values become"
                ));
            }
        }
        if old.is_required && !new.is_required {
            self.risky(format!("makes {place} optional"), "could not read a row without it");
        } else if new.is_required && !old.is_required {
            self.risky(format!("makes {place} required"), "may write a row without it");
            let or_default = |it| format!("coalesce({}, {it})", quoted(&old.name));
            fill = fill.or_else(|| self.default_of(&table, &old.name).map(or_default));
            if fill.is_none() {
                self.ask_for_values(&place, "is now required");
            }
        }
        change.fills.extend(fill.map(|sql| (old.name.clone(), sql)));
        if was == becomes { Column { is_required: new.is_required, ..old } } else { new.clone() }
    }

    fn unmapped_column(&mut self, table: &str, mut old: Column) -> Option<Column> {
        let place = format!("{table}.{}", old.name);
        if self.decided(Verb::Drop, &place).is_some() {
            match format!("drops {place}") {
                what if old.is_kept => self.safe(what),
                what => self.risky(what, "would not find it"),
            }
            return None;
        } else if old.is_kept || old.is_generated {
            return Some(old);
        } else if self.decided(Verb::Keep, &place).is_none() {
            self.questions.push(format!(
                "{place} is not mapped: --rename {place}=NEW if it has a new name, --drop {place} \
                 to delete its values, or --keep {place}"
            ));
            return Some(old);
        }
        self.direct("keep", &[table, &old.name]);
        let what = format!("keeps {place}, which is not mapped");
        if old.is_required && old.default.is_none() {
            old.default = self.default_of(table, &old.name);
            old.is_required = old.default.is_some();
            if !old.is_required {
                self.risky(what, "could not read a new row without a --default for it");
                return Some(old);
            }
        }
        self.safe(what);
        Some(old)
    }

    fn new_column(&mut self, change: &mut Alteration, wanted: &Table, mut new: Column) -> Column {
        let place = format!("{}.{}", wanted.name, new.name);
        let needed_when = needed_when(&new.name, wanted, &change.from, 0);
        let is_needed = new.is_required && new.default.is_none() || needed_when.is_some();
        let is_sealed = |(table, it): &(&str, &ColumnLayout)| {
            it.encrypted && is(table, &wanted.name) && is(&it.name, &new.name)
        };
        if is_needed && self.layouts().iter().any(is_sealed) {
            self.questions.push(format!(
                "{place} is required and encrypted, so SQL cannot fill it: make the field optional"
            ));
            return new;
        }
        let mut fill = self.decided(Verb::Fill, &place).map(str::to_owned);
        if fill.is_none() {
            match (self.default_of(&wanted.name, &new.name), needed_when) {
                (Some(value), Some(when)) => {
                    fill = Some(format!("CASE WHEN {when} THEN {value} END"));
                }
                (Some(value), None) => new.default = Some(value),
                (None, _) if is_needed => self.ask_for_values(&place, "is new and required"),
                (None, _) => {}
            }
        }
        let what = format!("adds {place}");
        if wanted.holds_items() {
            self.risky(what, "would leave its values behind when items change places");
        } else if fill.is_some() {
            self.risky(what, "would not fill it");
        } else {
            self.safe(what);
        }
        change.fills.extend(fill.map(|sql| (new.name.clone(), sql)));
        new
    }

    /// The decided default, as SQL.
    fn default_of(&mut self, table: &str, column: &str) -> Option<String> {
        let place = format!("{table}.{column}");
        let value = self.decided(Verb::Default, &place)?;
        // PostgreSQL's types tell more than SQLite's. Only the migrations have a column that is kept.
        let kind = [Catalog::mapped, Catalog::migrated].into_iter().find_map(|of| {
            let catalog = of(self.schema, Engine::Postgres);
            Some(canonical(&catalog.table(table)?.column(column)?.kind, Engine::Postgres))
        })?;
        Some(constant(value, &kind, self.mapped.engine).unwrap_or_else(|expected| {
            self.questions.push(format!("--default {place}: the value must be {expected}"));
            String::new()
        }))
    }

    fn ask_for_values(&mut self, place: &str, why: &str) {
        self.questions.push(format!(
            "{place} {why}: --default {place}=VALUE or --fill {place}=SQL says what stored rows get"
        ));
    }
}

/// The condition under which a stored row must have a value in a new column that takes `NULL`: it is
/// in a state that holds the datum, or has the rest of an optional value.
fn needed_when(column: &str, wanted: &Table, from: &Table, depth: usize) -> Option<String> {
    let name = quoted(column);
    wanted.checks().filter(|_| depth < wanted.columns.len()).find_map(|check| {
        if let Some(other) = check.rest.strip_prefix(&format!("(({name} IS NULL) = (")) {
            let (_, witness) = names(other).into_iter().next()?;
            return match from.column(&witness) {
                Some(_) => Some(format!("{} IS NOT NULL", quoted(&witness))),
                None => needed_when(&witness, wanted, from, depth + 1),
            };
        }
        let cases = check.rest.strip_prefix("(CASE WHEN ")?;
        let (states, _) = cases.split_once(&format!(" THEN {name} IS NOT NULL"))?;
        let holder = &from.column(&names(states).first()?.1)?.name;
        let known = from.checks().find(|it| from.columns_in(it) == [holder.as_str()]);
        let mut listed = tokens(states).into_iter().filter(|it| it.kind == Kind::Text);
        let is_known = listed.any(|state| known.is_none_or(|it| it.rest.contains(state.text)));
        is_known.then(|| states.to_owned())
    })
}

/// A key as another type holds it. One that does not fit fails the migration.
fn converted_key(column: &str, was: &str, becomes: &str, engine: Engine) -> Option<String> {
    let key = quoted(column);
    let part = |(from, length)| format!("substr(hex({key}), {from}, {length})");
    Some(match (was, becomes) {
        ("text", "uuid" | "bigint") | ("uuid" | "bigint", "text") if engine == Engine::Postgres => {
            format!("CAST({key} AS {becomes})")
        }
        ("text", "blob") => format!("unhex({key}, '-')"),
        ("blob", "text") => {
            let parts = [(1, 8), (9, 4), (13, 4), (17, 4), (21, 12)].map(part);
            format!("lower({})", parts.join(" || '-' || "))
        }
        // A cast would make 0 of a word, where a strict table refuses it.
        ("text", "integer") | ("integer", "text") => key,
        _ => return None,
    })
}
