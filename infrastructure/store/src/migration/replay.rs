//! Follows the statements that change a schema, with no database. Any other is passed over.

use super::catalog::{Attached, Catalog, RuleKind, Table, is};
use super::cursor::Cursor;
use super::definitions::is_own;
use super::sql::{renamed, statements, tokens};
use super::{DIRECTIVE, HEADING};
use crate::Engine;
use crate::mapping::DECLARED;

impl Catalog {
    pub(crate) fn after<'a>(scripts: impl IntoIterator<Item = &'a str>, engine: Engine) -> Self {
        let (tables, attached) = (Vec::new(), Vec::new());
        let mut catalog = Self { engine, tables, attached, has_views: false };
        scripts.into_iter().for_each(|script| catalog.follow(script));
        catalog
    }

    pub(super) fn follow(&mut self, script: &str) {
        let mut function = None;
        for sql in statements(script) {
            let tokens = tokens(sql);
            let mut words = Cursor::new(sql, &tokens);
            if words.eat("create function") {
                function = Some(sql);
            } else if words.eat("create table") {
                self.create_table(words, script.starts_with(HEADING));
            } else if words.eat("create") {
                self.attach(words, sql.contains(DECLARED), function.take());
            } else if words.eat("alter table") {
                self.alter_table(words);
            } else if words.eat("alter index") {
                self.rename_index(words);
            } else if words.eat("drop") {
                self.remove(words);
            }
        }
        for line in script.lines().filter_map(|line| line.strip_prefix(DIRECTIVE)) {
            self.note(Cursor::new(line, &tokens(line)));
        }
    }

    fn create_table(&mut self, mut words: Cursor<'_>, is_generated: bool) -> Option<()> {
        words.eat("if not exists");
        let is_generated = is_generated && words.text().starts_with('"');
        let name = words.name().filter(|name| self.table(name).is_none())?;
        let mut table = Table { name, ..Table::default() };
        for item in words.group().map(Cursor::items).unwrap_or_default() {
            table.define(item);
        }
        words.text().clone_into(&mut table.options);
        table.is_own = !is_generated && table.column("version").is_none() && !table.holds_items();
        self.tables.push(table);
        if self.engine == Engine::Postgres {
            self.name_rules(self.tables.len() - 1);
        }
        Some(())
    }

    fn attach(
        &mut self,
        mut words: Cursor<'_>,
        is_declared: bool,
        function: Option<&str>,
    ) -> Option<()> {
        let replaces = words.eat("or replace");
        self.has_views |= words.eat("view");
        let kind = ["INDEX", "UNIQUE INDEX", "TRIGGER"].into_iter().find(|it| words.eat(it))?;
        words.eat("concurrently");
        let may_exist = words.eat("if not exists");
        let name = (!words.is_at_any("on")).then(|| words.name())??;
        let event = words.until(|_, rest| rest.is_at_any("on")).text().to_owned();
        words.eat("on");
        words.eat("only");
        let table = words.name()?;
        let is_mapped = match kind {
            "TRIGGER" => name.starts_with(&format!("{table}_")) && name.ends_with("_guard"),
            "UNIQUE INDEX" => name.starts_with(&format!("{table}.")),
            _ => is_declared,
        };
        let mark = if is_declared { format!(" {DECLARED}") } else { String::new() };
        let (rest, function) = (words.text().to_owned() + &mark, function.map(str::to_owned));
        let new = Attached { name, table, kind, event, rest, function, is_own: !is_mapped };
        if !(may_exist && self.attached.iter().any(|it| it.is_namesake(&new))) {
            self.attached.retain(|it| !(replaces && it.is_namesake(&new)));
            self.attached.push(new);
        }
        Some(())
    }

    fn remove(&mut self, mut words: Cursor<'_>) -> Option<()> {
        let kind =
            ["table", "index", "trigger", "function"].into_iter().find(|it| words.eat(it))?;
        words.eat("concurrently");
        words.eat("if exists");
        for name in words.items().into_iter().filter_map(|mut item| item.name()) {
            self.tables.retain(|it| !(kind == "table" && is(&it.name, &name)));
            self.attached.retain(|it| match kind {
                "table" => !is(&it.table, &name),
                _ => !is(&it.name, &name) || it.is_trigger() == (kind == "index"),
            });
        }
        Some(())
    }

    fn rename_index(&mut self, mut words: Cursor<'_>) -> Option<()> {
        words.eat("if exists");
        let (from, to) = (words.name()?, words.eat("rename to").then(|| words.name())??);
        self.attached.iter_mut().find(|it| is(&it.name, &from))?.name = to;
        Some(())
    }

    fn alter_table(&mut self, mut words: Cursor<'_>) -> Option<()> {
        words.eat("if exists");
        words.eat("only");
        let name = words.name()?;
        let table = self.tables.iter().position(|it| is(&it.name, &name))?;
        for action in words.items() {
            self.alter(table, action);
        }
        if self.engine == Engine::Postgres {
            self.name_rules(table);
        }
        Some(())
    }

    fn alter(&mut self, index: usize, mut words: Cursor<'_>) -> Option<()> {
        let verb = ["add", "drop", "rename", "alter"].into_iter().find(|it| words.eat(it))?;
        let is_rule = verb != "add" && words.eat("constraint");
        let _ = (words.eat("column"), words.eat("if exists"), words.eat("if not exists"));
        let table = &mut self.tables[index];
        if verb == "add" {
            return table.define(words);
        } else if words.eat("to") {
            self.rename_table(index, &words.name()?);
            return Some(());
        }
        let name = words.name()?;
        let is_named = |it: &Option<String>| it.as_ref().is_some_and(|it| is(it, &name));
        match (verb, is_rule) {
            ("drop", true) => table.rules.retain(|it| !is_named(&it.name)),
            ("drop", false) => {
                table.columns.retain(|it| !is(&it.name, &name));
                table.rules.retain(|it| !it.mentions(&name));
                let goes = |it: &Attached| is(&it.table, &table.name) && it.mentions(&name);
                self.attached.retain(|it| it.is_trigger() || !goes(it));
            }
            ("rename", true) => {
                let rule = table.rules.iter_mut().find(|it| is_named(&it.name))?;
                rule.name = words.eat("to").then(|| words.name())?;
                rule.is_own = is_own(&table.name, &rule.kind, rule.name.as_deref());
            }
            ("rename", false) => {
                self.rename_column(index, &name, &words.eat("to").then(|| words.name())??);
            }
            _ => {
                let column = table.column_mut(&name)?;
                if words.eat("set not null") {
                    column.is_required = true;
                } else if words.eat("drop not null") {
                    column.is_required = false;
                } else if words.eat("set default") || words.eat("drop default") {
                    column.default = Some(words.text().to_owned()).filter(|it| !it.is_empty());
                } else if words.eat("type") || words.eat("set data type") {
                    let kind = words.until(|_, rest| rest.is_at_any("collate using"));
                    kind.text().clone_into(&mut column.kind);
                }
            }
        }
        Some(())
    }

    fn rename_table(&mut self, index: usize, to: &str) {
        let from = std::mem::replace(&mut self.tables[index].name, to.to_owned());
        // The rules of a copy are named after the table whose place it takes.
        for rule in &mut self.tables[index].rules {
            rule.is_own &= is_own(to, &rule.kind, rule.name.as_deref());
        }
        for rule in self.tables.iter_mut().flat_map(|it| &mut it.rules) {
            if matches!(&rule.kind, RuleKind::Foreign(table) if is(table, &from)) {
                rule.kind = RuleKind::Foreign(to.to_owned());
            }
        }
        for attached in &mut self.attached {
            if attached.is_trigger() && attached.is_own {
                attached.rest = renamed(&attached.rest, &from, to);
            }
            if is(&attached.table, &from) {
                to.clone_into(&mut attached.table);
            }
        }
    }

    fn rename_column(&mut self, index: usize, from: &str, to: &str) {
        let table = &mut self.tables[index];
        let rename = |name: &mut String| {
            if is(name, from) {
                to.clone_into(name);
            }
        };
        for column in &mut table.columns {
            rename(&mut column.name);
            column.extras = renamed(&column.extras, from, to);
        }
        for rule in &mut table.rules {
            rule.columns.iter_mut().chain(&mut rule.inline).for_each(rename);
            if rule.columns.is_empty() {
                rule.rest = renamed(&rule.rest, from, to);
            }
        }
        let name = table.name.clone();
        for attached in self.attached.iter_mut().filter(|it| is(&it.table, &name)) {
            attached.event = renamed(&attached.event, from, to);
            attached.rest = renamed(&attached.rest, from, to);
        }
        for rule in self.tables.iter_mut().flat_map(|it| &mut it.rules) {
            if matches!(&rule.kind, RuleKind::Foreign(table) if is(table, &name)) {
                rule.rest = renamed(&rule.rest, from, to);
            }
        }
    }

    /// `keep TABLE [COLUMN]`, `map TABLE [COLUMN]` or `form TABLE COLUMN 'DIGEST'`.
    fn note(&mut self, mut words: Cursor<'_>) -> Option<()> {
        let verb = ["keep", "map", "form"].into_iter().find(|it| words.eat(it))?;
        let table = self.table_mut(&words.name()?)?;
        match (verb, words.name()) {
            ("form", column) => {
                table.column_mut(&column?)?.form = Some(words.text().replace('\'', ""));
            }
            (_, Some(column)) => table.column_mut(&column)?.is_kept = verb == "keep",
            (_, None) => table.is_kept = verb == "keep",
        }
        Some(())
    }
}
