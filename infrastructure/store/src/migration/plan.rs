//! What differs between the migrated tables and the mapped ones, on one database.

use super::catalog::{Attached, Catalog, Table, is};
use super::decisions::{Decision, Decisions, Verb};
use super::sql::same;
use super::{Change, DIRECTIVE};
use crate::driver::quoted;
use crate::layout::ColumnLayout;
use crate::{Engine, Schema};

pub(super) struct Plan<'a> {
    pub(super) schema: &'a Schema,
    pub(super) decisions: &'a Decisions,
    /// What the migrations build, with the renames made.
    pub(super) migrated: Catalog,
    pub(super) mapped: Catalog,

    pub(super) renames: Vec<String>,
    pub(super) created: Vec<Table>,
    pub(super) altered: Vec<Alteration>,
    pub(super) dropped: Vec<Table>,
    pub(super) detached: Vec<Attached>,
    pub(super) attached: Vec<Attached>,
    /// The indexes that are left to a migration of their own.
    pub(super) later: Vec<Attached>,
    /// Comments for later migrations to read.
    pub(super) directives: Vec<String>,

    pub(super) changes: Vec<Change>,
    pub(super) questions: Vec<String>,
    pub(super) used: Vec<&'a Decision>,
}

pub(super) struct Alteration {
    pub(super) from: Table,
    /// A rule that stays is the same value in both.
    pub(super) to: Table,
    /// Columns, and the expressions that give their values.
    pub(super) fills: Vec<(String, String)>,
}

impl Alteration {
    pub(super) fn fill(&self, column: &str) -> Option<&str> {
        self.fills.iter().find(|(it, _)| is(it, column)).map(|(_, sql)| sql.as_str())
    }
}

impl<'a> Plan<'a> {
    pub(super) fn new(schema: &'a Schema, decisions: &'a Decisions, engine: Engine) -> Self {
        let mut plan = Self {
            schema,
            decisions,
            migrated: Catalog::migrated(schema, engine),
            mapped: Catalog::mapped(schema, engine),
            renames: Vec::new(),
            created: Vec::new(),
            altered: Vec::new(),
            dropped: Vec::new(),
            detached: Vec::new(),
            attached: Vec::new(),
            later: Vec::new(),
            directives: Vec::new(),
            changes: Vec::new(),
            questions: Vec::new(),
            used: Vec::new(),
        };
        plan.rename();
        plan.compare_tables();
        plan.compare_attached();
        plan.compare_forms();
        plan
    }

    pub(super) fn decided(&mut self, verb: Verb, place: &str) -> Option<&'a str> {
        let decision =
            self.decisions.all.iter().find(|it| it.verb == verb && is(&it.place, place))?;
        self.used.push(decision);
        Some(&decision.value)
    }

    pub(super) fn safe(&mut self, what: String) {
        self.changes.push(Change { what, risk: None });
    }

    /// `risk` is what the previous build would do.
    pub(super) fn risky(&mut self, what: String, risk: &'static str) {
        self.changes.push(Change { what, risk: Some(risk) });
    }

    pub(super) fn direct(&mut self, verb: &str, names: &[&str]) {
        let names: Vec<_> = names.iter().map(|it| quoted(it)).collect();
        self.directives.push(format!("{DIRECTIVE}{verb} {}", names.join(" ")));
    }

    /// The columns of the mapped aggregates, each after its table's name.
    pub(super) fn layouts(&self) -> Vec<(&'a str, &'a ColumnLayout)> {
        let layouts = self.schema.mappings.iter().map(|it| it.layout());
        let tables = layouts.flat_map(|it| std::iter::once(&it.root).chain(&it.children));
        tables.flat_map(|table| table.columns.iter().map(|it| (table.name.as_str(), it))).collect()
    }

    fn compare_tables(&mut self) {
        for wanted in self.mapped.tables.clone() {
            if let Some(table) = self.migrated.table(&wanted.name).cloned() {
                if table.is_kept {
                    self.direct("map", &[&table.name]);
                    self.safe(format!("maps the table {} again", table.name));
                }
                self.compare_table(table, &wanted);
            } else {
                self.safe(format!("adds the table {}", wanted.name));
                self.created.push(wanted);
            }
        }
        let mut unmapped = self.migrated.tables.clone();
        unmapped.retain(|it| self.mapped.table(&it.name).is_none());
        for table in unmapped {
            let (name, is_unused) = (&table.name, table.is_own || table.is_kept);
            if self.decided(Verb::Drop, name).is_some() {
                let (what, risk) = (format!("drops the table {name}"), "would not find it");
                self.changes.push(Change { what, risk: (!table.is_kept).then_some(risk) });
                self.dropped.push(table);
            } else if is_unused {
            } else if self.decided(Verb::Keep, name).is_some() {
                self.direct("keep", &[name]);
                self.safe(format!("keeps the table {name}, which is not mapped"));
            } else {
                self.questions.push(format!(
                    "the table {name} is not mapped: --rename {name}=NEW if it has a new name, \
                     --drop {name} to delete its rows, or --keep {name}"
                ));
            }
        }
    }

    fn compare_attached(&mut self) {
        let (present, wanted) = (self.migrated.attached.clone(), self.mapped.attached.clone());
        for old in &present {
            let altered = self.altered.iter().find(|it| is(&it.to.name, &old.table));
            let (mut is_filled, mut lost) = (false, None);
            if let Some(Alteration { from, to, fills }) = altered {
                is_filled = fills.iter().any(|(it, _)| old.mentions(it));
                let mut gone = from.columns.iter().filter(|it| to.column(&it.name).is_none());
                lost = gone.find(|it| old.mentions(&it.name)).map(|it| it.name.clone());
            }
            let successor = wanted.iter().find(|new| new.is_namesake(old));
            let is_mapped = self.mapped.table(&old.table).is_some();
            let stays = match successor {
                // A guard would refuse the fill.
                Some(new) => new.is_like(old) && !(old.is_trigger() && is_filled),
                None if !is_mapped => {
                    !self.dropped.iter().any(|it| is(&it.name, &old.table)) || old.is_own
                }
                None => old.is_own && lost.is_none(),
            };
            if stays {
                continue;
            }
            let (name, noun) = (&old.name, old.noun());
            match (successor, lost) {
                (None, Some(column)) if old.is_own && old.is_trigger() => {
                    self.questions.push(format!(
                        "your trigger {name} names {}.{column}: --keep that for now, and change \
                         the trigger in this migration",
                        old.table
                    ));
                }
                (None, _) if is_mapped => self.safe(format!("drops the {noun} {name}")),
                _ => {}
            }
            self.detached.push(old.clone());
        }
        for new in wanted {
            let old = present.iter().find(|old| old.is_namesake(&new));
            if old.is_some_and(|old| !self.detached.contains(old)) {
                continue;
            }
            let is_used = self.migrated.table(&new.table).is_some();
            if is_used && new.kind == "INDEX" && self.decisions.concurrently {
                if old.is_some() {
                    self.safe(format!("drops the index {}", new.name));
                }
                self.later.push(new);
                continue;
            }
            let verb = if old.is_some() { "changes" } else { "adds" };
            let what = format!("{verb} the {} {}", new.noun(), new.name);
            if is_used && new.is_trigger() && !old.is_some_and(|old| allows_all(&new, old)) {
                self.risky(what, "may make a move that it forbids");
            } else if is_used {
                self.safe(what);
            }
            self.attached.push(new);
        }
    }

    fn compare_forms(&mut self) {
        for (table, ColumnLayout { name, form, .. }) in self.layouts() {
            let Some(form) = form else { continue };
            let known = self.migrated.table(table).and_then(|it| it.column(name)?.form.as_ref());
            let is_rebuilt = self.altered.iter().any(|it| is(&it.to.name, table));
            if known.is_some_and(|known| known != form) {
                let what = format!("changes the fields inside {table}.{name}");
                self.risky(what, "would lose or refuse those that it does not know");
            } else if known.is_some() && !is_rebuilt {
                continue;
            }
            let (table, name) = (quoted(table), quoted(name));
            self.directives.push(format!("{DIRECTIVE}form {table} {name} '{form}'"));
        }
    }
}

impl Catalog {
    pub(super) fn migrated(schema: &Schema, engine: Engine) -> Self {
        Self::after(schema.migrations.iter().map(|it| engine.pick(it.sqlite, it.postgres)), engine)
    }

    /// What the mappings need, as the DDL writes it: only the rules that it names have names.
    pub(crate) fn mapped(schema: &Schema, engine: Engine) -> Self {
        Self { engine, ..Self::after([&*schema.ddl(engine)], Engine::Sqlite) }
    }
}

impl Attached {
    fn noun(&self) -> &'static str {
        if self.is_trigger() { "trigger" } else { "index" }
    }
}

/// Whether a guard allows each move that another did. The DDL has a line for each.
fn allows_all(new: &Attached, old: &Attached) -> bool {
    let mut moves = old.rest.lines().filter(|line| line.trim_start().starts_with("OR ")).peekable();
    moves.peek().is_some() && moves.all(|old| new.rest.lines().any(|new| same(new, old)))
}
