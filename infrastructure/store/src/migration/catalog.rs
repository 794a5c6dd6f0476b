//! What a database has, as far as a migration can tell from SQL. Names are compared without case.

use super::sql::{mentions, names, same};
use crate::Engine;
use crate::driver::quoted;

#[derive(Debug, Clone)]
pub(crate) struct Catalog {
    pub(crate) engine: Engine,
    pub(crate) tables: Vec<Table>,
    /// Indexes and triggers.
    pub(crate) attached: Vec<Attached>,
    pub(crate) has_views: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Table {
    pub(crate) name: String,
    pub(crate) columns: Vec<Column>,
    pub(crate) rules: Vec<Rule>,
    /// What follows the closing bracket.
    pub(crate) options: String,
    /// Whether it is the team's own, with nothing to suggest that it was ever mapped.
    pub(crate) is_own: bool,
    /// Whether a migration said that it stays without a mapping.
    pub(crate) is_kept: bool,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Column {
    pub(crate) name: String,
    pub(crate) kind: String,
    /// Its collation, or how it is generated. Each clause begins with a space.
    pub(crate) extras: String,
    pub(crate) is_required: bool,
    pub(crate) default: Option<String>,
    pub(crate) is_generated: bool,
    pub(crate) is_kept: bool,
    /// See [`forms`](super::forms).
    pub(crate) form: Option<String>,
}

/// A constraint.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Rule {
    /// On PostgreSQL every rule of a database has one.
    pub(crate) name: Option<String>,
    pub(crate) kind: RuleKind,
    /// Those of a key.
    pub(crate) columns: Vec<String>,
    /// What follows the keyword and the columns, or the table that it refers to.
    pub(crate) rest: String,
    /// The column in whose definition it stands.
    pub(crate) inline: Option<String>,
    /// Whether the team wrote it. No generated migration takes such a rule away.
    pub(crate) is_own: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum RuleKind {
    Check,
    Primary,
    Unique,
    /// A foreign key to this table.
    Foreign(String),
    Exclude,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Attached {
    pub(crate) name: String,
    pub(crate) table: String,
    /// `INDEX`, `UNIQUE INDEX` or `TRIGGER`.
    pub(crate) kind: &'static str,
    /// For a trigger, what stands between its name and `ON`.
    pub(crate) event: String,
    /// What follows the table's name.
    pub(crate) rest: String,
    /// The statement that created the function which a PostgreSQL trigger of the same name calls.
    pub(crate) function: Option<String>,
    pub(crate) is_own: bool,
}

pub(crate) fn is(name: &str, other: &str) -> bool {
    name.eq_ignore_ascii_case(other)
}

impl Catalog {
    pub(crate) fn table(&self, name: &str) -> Option<&Table> {
        self.tables.iter().find(|it| is(&it.name, name))
    }

    pub(super) fn table_mut(&mut self, name: &str) -> Option<&mut Table> {
        self.tables.iter_mut().find(|it| is(&it.name, name))
    }
}

impl Table {
    pub(crate) fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|it| is(&it.name, name))
    }

    pub(super) fn column_mut(&mut self, name: &str) -> Option<&mut Column> {
        self.columns.iter_mut().find(|it| is(&it.name, name))
    }

    /// The names of the columns that the rule is about.
    pub(crate) fn columns_in(&self, rule: &Rule) -> Vec<&str> {
        let (named, all) = (rule.names(), self.columns.iter().map(|it| it.name.as_str()));
        all.filter(|column| named.iter().any(|it| is(it, column))).collect()
    }

    pub(crate) fn checks(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().filter(|rule| rule.kind == RuleKind::Check)
    }

    pub(super) fn primary_key(&self) -> &[String] {
        let primary = self.rules.iter().find(|rule| rule.kind == RuleKind::Primary);
        primary.map_or(&[], |rule| &rule.columns)
    }

    pub(super) fn holds_items(&self) -> bool {
        self.primary_key().len() > 1 && self.primary_key().iter().any(|it| is(it, "position"))
    }

    /// The column's definition, with the rules that stand in it.
    pub(super) fn line(&self, column: &Column) -> String {
        let stands = |rule: &&Rule| rule.inline.as_ref().is_some_and(|it| is(it, &column.name));
        let rules = self.rules.iter().filter(stands).map(|rule| rule.written(true));
        std::iter::once(column.sql()).chain(rules).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn create(&self, name: &str) -> String {
        let apart = self.rules.iter().filter(|rule| rule.inline.is_none()).map(Rule::sql);
        let lines: Vec<_> = self.columns.iter().map(|it| self.line(it)).chain(apart).collect();
        let (name, lines) = (quoted(name), lines.join(",\n    "));
        format!("CREATE TABLE {name} (\n    {lines}\n) {}", self.options).trim_end().to_owned()
    }
}

impl Column {
    pub(super) fn sql(&self) -> String {
        let null = if self.is_required { " NOT NULL" } else { "" };
        let default = self.default.as_ref().map_or_else(String::new, |it| format!(" DEFAULT {it}"));
        format!("{} {}{}{null}{default}", quoted(&self.name), self.kind, self.extras)
    }
}

impl Rule {
    pub(crate) fn mentions(&self, column: &str) -> bool {
        self.names().iter().any(|it| is(it, column))
    }

    fn names(&self) -> Vec<String> {
        match self.kind {
            RuleKind::Check | RuleKind::Exclude => {
                names(&self.rest).into_iter().map(|it| it.1).collect()
            }
            _ => self.columns.clone(),
        }
    }

    /// Whether both demand the same, under whatever names.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        match (&self.kind, &other.kind) {
            (RuleKind::Foreign(one), RuleKind::Foreign(two)) if !is(one, two) => false,
            (RuleKind::Check, RuleKind::Check) => same(&self.rest, &other.rest),
            (one, two) if std::mem::discriminant(one) != std::mem::discriminant(two) => false,
            _ => is(&self.columns.join("\n"), &other.columns.join("\n")),
        }
    }

    /// As it stands apart from any column.
    pub(crate) fn sql(&self) -> String {
        self.written(false)
    }

    fn written(&self, is_inline: bool) -> String {
        let columns = self.columns.iter().map(|it| quoted(it)).collect::<Vec<_>>().join(", ");
        let columns = if is_inline { String::new() } else { format!(" ({columns})") };
        let head = match &self.kind {
            RuleKind::Check => "CHECK".to_owned(),
            RuleKind::Exclude => "EXCLUDE".to_owned(),
            RuleKind::Primary => format!("PRIMARY KEY{columns}"),
            RuleKind::Unique => format!("UNIQUE{columns}"),
            RuleKind::Foreign(table) if is_inline => format!("REFERENCES {}", quoted(table)),
            RuleKind::Foreign(table) => {
                format!("FOREIGN KEY{columns} REFERENCES {}", quoted(table))
            }
        };
        let name = self.name.as_ref().map(|name| format!("CONSTRAINT {} ", quoted(name)));
        format!("{}{head} {}", name.unwrap_or_default(), self.rest).trim_end().to_owned()
    }
}

impl Attached {
    pub(crate) fn is_trigger(&self) -> bool {
        self.kind == "TRIGGER"
    }

    pub(super) fn mentions(&self, column: &str) -> bool {
        mentions(&self.event, column) || mentions(&self.rest, column)
    }

    /// Whether no table could have both.
    pub(crate) fn is_namesake(&self, other: &Self) -> bool {
        is(&self.name, &other.name) && self.is_trigger() == other.is_trigger()
    }

    pub(crate) fn is_like(&self, other: &Self) -> bool {
        same(&self.sql(), &other.sql())
    }

    pub(crate) fn sql(&self) -> String {
        let Self { kind, event, rest, .. } = self;
        let (name, table) = (quoted(&self.name), quoted(&self.table));
        if self.is_trigger() {
            format!("CREATE TRIGGER {name} {event} ON {table}\n{rest}")
        } else {
            format!("CREATE {kind} {name} ON {table} {rest}")
        }
    }
}
