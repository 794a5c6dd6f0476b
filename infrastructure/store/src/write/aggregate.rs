//! The rows that save an aggregate.

use std::any::Any;
use std::sync::{Arc, PoisonError, RwLock};

use foldhash::HashMap;
use ladework_bus::ports::Change;

use super::statement::{Column, Draft, Phase};
use super::{Miss, Staged, Statement};
use crate::driver::quoted;
use crate::layout::{Mapping, TableLayout};
use crate::{Cell, CellType, Engine, Keyring, MappingError};

const VERSION: Column<'static> = ("version", CellType::Integer);
const POSITION: Column<'static> = ("position", CellType::Integer);

/// By phase and changed columns, made on first use.
type Updates = HashMap<(Phase, Vec<usize>), Arc<Statement>>;

pub(crate) struct AggregateStatements {
    mapping: Arc<dyn Mapping>,
    engine: Engine,
    insert: Arc<Statement>,
    unchanged: Arc<Statement>,
    updates: RwLock<Updates>,
    children: Vec<ChildStatements>,
}

struct ChildStatements {
    insert: Arc<Statement>,
    upsert: Arc<Statement>,
    truncate: Arc<Statement>,
}

impl AggregateStatements {
    pub(crate) fn new(mapping: Arc<dyn Mapping>, engine: Engine) -> Self {
        let root = &mapping.layout().root;
        let insert = Draft::on(&root.name, engine, Phase::Root).or(Miss::Exists).insert(
            &columns(root, VERSION),
            &[],
            &format!("ON CONFLICT ({}) DO NOTHING", quoted(&root.key)),
        );
        let mut unchanged = Draft::on(&root.name, engine, Phase::Unchanged).or(Miss::Stale);
        let current = unchanged.find(key(root), &[VERSION]);
        let children = mapping.layout().children.iter();
        Self {
            engine,
            insert,
            unchanged: unchanged.hold(&current),
            updates: RwLock::default(),
            children: children.map(|child| ChildStatements::new(child, engine)).collect(),
            mapping,
        }
    }

    pub(crate) fn stage(
        &self,
        change: &Change,
        keys: &Keyring,
        staged: &mut Staged,
    ) -> Result<(), MappingError> {
        let key = || Cell::from(change.subject.key());
        let loaded = change.before.as_ref().map(|before| before.version);
        let Some(after) = &change.after else {
            staged.push(&self.unchanged, [key(), loaded.into()]);
            return Ok(());
        };
        let before = change.before.as_ref().map(|before| &*before.state as &dyn Any);
        let rows = self.mapping.changes(change.subject.key(), before, &*after.state, keys)?;

        let (changed, cells): (Vec<_>, Vec<_>) = rows.cells.into_iter().unzip();
        let version = || Cell::from(after.version);
        if loaded.is_some() {
            let tail = [version(), key(), loaded.into()];
            staged.push(&self.update(Phase::Root, changed), cells.into_iter().chain(tail));
        } else {
            staged.push(&self.insert, [key(), version()].into_iter().chain(cells));
        }
        for (step, (column, cell)) in rows.steps.into_iter().enumerate() {
            let update = self.update(Phase::Step(step), vec![column]);
            staged.push(&update, [cell, version(), key(), version()]);
        }
        for child in rows.children {
            let statements = &self.children[child.table];
            if let Some(length) = child.truncate {
                staged.push(&statements.truncate, [key(), length.into()]);
            }
            let save = if loaded.is_some() { &statements.upsert } else { &statements.insert };
            for (position, cells) in child.rows {
                staged.push(save, [key(), position.into()].into_iter().chain(cells));
            }
        }
        Ok(())
    }

    /// Takes the columns, the new version, the key and the expected version.
    fn update(&self, phase: Phase, changed: Vec<usize>) -> Arc<Statement> {
        let wanted = (phase, changed);
        if let Some(known) =
            self.updates.read().unwrap_or_else(PoisonError::into_inner).get(&wanted)
        {
            return known.clone();
        }
        let root = &self.mapping.layout().root;
        let changed = wanted.1.iter().map(|index| &root.columns[*index]);
        let changed: Vec<_> =
            changed.map(|it| (it.name.as_str(), it.kind)).chain([VERSION]).collect();
        let mut draft = Draft::on(&root.name, self.engine, phase).or(Miss::Stale);
        let (set, current) = (draft.equal(&changed), draft.find(key(root), &[VERSION]));

        let mut updates = self.updates.write().unwrap_or_else(PoisonError::into_inner);
        // A wide table has more sets of columns than are worth keeping.
        if updates.len() >= 1024 {
            updates.clear();
        }
        updates.entry(wanted).or_insert(draft.update(&set, &current)).clone()
    }
}

impl ChildStatements {
    fn new(table: &TableLayout, engine: Engine) -> Self {
        let draft = || Draft::on(&table.name, engine, Phase::Children);
        let columns = columns(table, POSITION);
        let replaced =
            columns[1..].iter().map(|(name, _)| format!("{0} = excluded.{0}", quoted(name)));
        let replaced = replaced.skip(usize::from(columns.len() > 2)).collect::<Vec<_>>().join(", ");
        let replace =
            format!("ON CONFLICT ({}, position) DO UPDATE SET {replaced}", quoted(&table.key));

        let mut truncate = draft();
        let mut beyond = truncate.find(key(table), &[]);
        beyond.push(format!("position >= {}", truncate.parameter(CellType::Integer)));
        Self {
            insert: draft().insert(&columns, &[], ""),
            upsert: draft().insert(&columns, &[], &replace),
            truncate: truncate.delete(&beyond),
        }
    }
}

fn key(table: &TableLayout) -> Column<'_> {
    (&table.key, CellType::Text)
}

fn columns<'a>(table: &'a TableLayout, counter: Column<'a>) -> Vec<Column<'a>> {
    let mapped = table.columns.iter().map(|column| (column.name.as_str(), column.kind));
    [key(table), counter].into_iter().chain(mapped).collect()
}
