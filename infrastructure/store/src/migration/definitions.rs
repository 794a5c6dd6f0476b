//! Reads the definitions of columns and rules, in `CREATE TABLE` and after `ADD`.

use super::catalog::{Column, Rule, RuleKind, Table, is};
use super::cursor::Cursor;
use super::sql::Token;

const RULES: &str = "constraint check primary unique foreign";

impl Table {
    /// Adds a column with its rules, or a rule.
    pub(super) fn define(&mut self, mut item: Cursor<'_>) -> Option<()> {
        if item.is_at_any(RULES) || { item }.eat("exclude using") || { item }.eat("exclude (") {
            let name = if item.eat("constraint") { item.name() } else { None };
            return self.define_rule(item, name, None);
        }
        let name = item.name().filter(|name| self.column(name).is_none())?;
        let kind = item.until(begins_clause).text().to_owned();
        let (mut column, mut label) = (Column { name, kind, ..Column::default() }, None);
        while !item.text().is_empty() {
            let mut clause =
                item.until(|behind, rest| !behind.is_empty() && begins_clause(behind, rest));
            if clause.eat("constraint") {
                label = clause.name();
                continue;
            } else if clause.eat("not null") {
                column.is_required = true;
            } else if clause.eat("default") {
                column.default = Some(clause.text().to_owned());
            } else if clause.is_at_any("collate generated as") {
                column.is_generated |= !clause.is_at_any("collate");
                column.extras.extend([" ", clause.text()]);
            } else {
                column.is_required |= clause.is_at_any("primary");
                self.define_rule(clause, label.take(), Some(&column.name));
            }
            label = None;
        }
        self.columns.push(column);
        Some(())
    }

    fn define_rule(
        &mut self,
        mut words: Cursor<'_>,
        name: Option<String>,
        inline: Option<&str>,
    ) -> Option<()> {
        let key = |words: &mut Cursor<'_>| match inline {
            Some(column) => Some(vec![column.to_owned()]),
            None => words.group()?.items().into_iter().map(|mut it| it.name()).collect(),
        };
        let (kind, columns) = if words.eat("check") {
            (RuleKind::Check, Vec::new())
        } else if words.eat("exclude") {
            (RuleKind::Exclude, Vec::new())
        } else if words.eat("primary key") {
            (RuleKind::Primary, key(&mut words)?)
        } else if words.eat("unique") {
            (RuleKind::Unique, key(&mut words)?)
        } else {
            words.eat("foreign key");
            let columns = key(&mut words)?;
            (RuleKind::Foreign(words.eat("references").then(|| words.name())??), columns)
        };
        if kind == RuleKind::Primary {
            let of_key =
                self.columns.iter_mut().filter(|it| columns.iter().any(|c| is(c, &it.name)));
            of_key.for_each(|column| column.is_required = true);
        }
        let rest = words.until(|_, mut rest| rest.eat("not valid")).text().to_owned();
        let is_own = is_own(&self.name, &kind, name.as_deref());
        let inline = inline.map(str::to_owned);
        self.rules.push(Rule { name, kind, columns, rest, inline, is_own });
        Some(())
    }
}

fn begins_clause(behind: &[Token<'_>], mut rest: Cursor<'_>) -> bool {
    let goes_on = behind.last().is_some_and(|it| it.is_any("set default by always not"));
    let words = "constraint check primary unique references default null collate generated as";
    !goes_on && (rest.is_at_any(words) || rest.eat("not null"))
}

/// A rule is the mapping's if it is named as the DDL, or PostgreSQL, names the mapping's. Which
/// foreign key is the mapping's depends on the table, and is told when tables are compared.
pub(super) fn is_own(table: &str, kind: &RuleKind, name: Option<&str>) -> bool {
    // PostgreSQL shortens the table's part of a long name.
    let stem = &table[..table.floor_char_boundary(20)];
    let ends = |ending: &str| {
        name.is_some_and(|name| {
            name.starts_with(stem)
                && name.trim_end_matches(|it: char| it.is_ascii_digit()).ends_with(ending)
        })
    };
    match kind {
        RuleKind::Check => !(name.is_none() || ends("_check") || ends("_fits_status")),
        RuleKind::Unique => !ends("_unique"),
        RuleKind::Primary => false,
        RuleKind::Foreign(_) | RuleKind::Exclude => true,
    }
}
