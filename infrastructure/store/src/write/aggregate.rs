//! The rows that save an aggregate.

use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use foldhash::HashMap;
use ladework_bus::Subject;

use super::removal::RemovalStatements;
use super::spare::Spares;
use super::staged::{Lookups, Place, Staged, Used};
use super::statement::{Column, Draft, Miss, Phase, Statement};
use crate::constraints::Constraints;
use crate::driver::quoted;
use crate::layout::{Mapping, RowChanges, TableLayout};
use crate::precision::Precision;
use crate::{Cell, CellType, Engine};

pub(super) const VERSION: Column<'static> = ("version", CellType::Integer);
const POSITION: Column<'static> = ("position", CellType::Integer);

pub(crate) struct AggregateStatements {
    mapping: Arc<dyn Mapping>,
    engine: Engine,
    /// Set once the database has been migrated.
    constraints: OnceLock<Constraints>,
    precision: OnceLock<Precision>,
    insert: Arc<Statement>,
    unchanged: Arc<Statement>,
    absent: Arc<Statement>,
    lookups: Arc<Lookups>,
    /// By changed columns, made on first use.
    updates: RwLock<HashMap<Vec<usize>, Arc<Statement>>>,
    children: Vec<ChildStatements>,
    pub(super) removal: RemovalStatements,
}

struct ChildStatements {
    insert: Arc<Statement>,
    upsert: Arc<Statement>,
    remove: Arc<Statement>,
    truncate: Arc<Statement>,
}

/// An aggregate's way from one version to another.
pub(super) struct Save<'a> {
    pub(super) key: &'a str,
    /// `None` for a new aggregate.
    pub(super) before: Option<i64>,
    pub(super) after: i64,
    pub(super) rows: RowChanges,
}

impl Save<'_> {
    /// The version that its first write gives. Each further step counts down, and the last gives
    /// `after`. So every `UPDATE` changes the version, and a trigger can tell those of other writers.
    fn first_version(&self) -> i64 {
        self.rows.steps.iter().fold(self.after, |version, _| version + 1)
    }
}

impl AggregateStatements {
    pub(crate) fn new(mapping: Arc<dyn Mapping>, all: &[Arc<dyn Mapping>], engine: Engine) -> Self {
        let root = &mapping.layout().root;
        let on = |phase, miss| Draft::of(root, engine, phase).or(miss);
        let insert = on(Phase::Aggregate, Miss::Stale).insert(
            &columns(root, VERSION),
            &[],
            &format!("ON CONFLICT ({}) DO NOTHING", identity(root)),
        );
        let (mut unchanged, mut absent) =
            (on(Phase::Check, Miss::Stale), on(Phase::Check, Miss::Appeared));
        let (current, any) = (unchanged.find(key(root), &[VERSION]), absent.find(key(root), &[]));
        let children = mapping.layout().children.iter();
        Self {
            engine,
            constraints: OnceLock::new(),
            precision: OnceLock::new(),
            insert,
            unchanged: unchanged.hold(&current),
            absent: absent.select(&any),
            lookups: Arc::new(lookups(root, engine)),
            updates: RwLock::default(),
            children: children.map(|child| ChildStatements::new(child, engine)).collect(),
            removal: RemovalStatements::new(&*mapping, all, engine),
            mapping,
        }
    }

    pub(crate) fn mapping(&self) -> &dyn Mapping {
        &*self.mapping
    }

    pub(crate) fn learn(&self, constraints: Constraints, precision: Precision) {
        self.constraints.get_or_init(|| constraints);
        self.precision.get_or_init(|| precision);
    }

    pub(super) fn precision(&self) -> &Precision {
        self.precision.get_or_init(Precision::default)
    }

    pub(crate) fn constraints(&self) -> &Constraints {
        self.constraints.get_or_init(|| Constraints::none(self.children.len()))
    }

    /// Stands for the table in an advisory lock.
    pub(super) fn number(&self) -> i32 {
        self.lookups.number
    }

    pub(super) fn table(&self) -> &str {
        &self.mapping.layout().root.name
    }

    fn key(&self, key: &str) -> Cell {
        self.lookups.key_type.cell(key)
    }

    /// Lists the aggregate as the `index`th that is used, and checks it if no write does.
    pub(super) fn expect(
        &self,
        index: usize,
        subject: &Subject,
        version: Option<i64>,
        is_written: bool,
        staged: &mut Staged,
    ) {
        let (place, key) = (Place { aggregate: Some(index), ..Place::default() }, subject.key());
        match version {
            _ if is_written => {}
            Some(version) => {
                staged.push_at(place, &self.unchanged, [self.key(key), version.into()]);
            }
            // PostgreSQL would refuse the whole statement, and no row has such a key.
            None if key.contains('\0') => {}
            None => staged.push_at(place, &self.absent, [self.key(key)]),
        }
        let (subject, table) = (subject.clone(), self.lookups.clone());
        staged.used.push(Used { subject, version, is_written, table });
    }

    /// Items that move along a list would meet a unique index on their way, so their rows go first.
    pub(super) fn clear_children(&self, save: &Save<'_>, place: &mut Place, staged: &mut Staged) {
        let has_rows = |_: &_| save.before.is_some();
        let unique = save.rows.children.iter().filter(has_rows);
        for child in unique.filter(|child| self.constraints().has_unique_items(child.table)) {
            let ChildStatements { remove, truncate, .. } = &self.children[child.table];
            let removed = child.rows.iter().map(|(position, _)| (remove, *position));
            for (statement, position) in removed.chain(child.truncate.map(|it| (truncate, it))) {
                staged.push_at(*place, statement, [self.key(save.key), position.into()]);
            }
            place.step += 1;
        }
    }

    /// Gives up the unique values that the save replaces, so that others can take them first.
    pub(super) fn step_aside(
        &self,
        save: &mut Save<'_>,
        spares: &Spares<'_>,
        place: &mut Place,
        staged: &mut Staged,
    ) {
        let (layout, movable) =
            (&self.mapping.layout().root, self.constraints().movable(&save.rows));
        let moved = save.rows.cells.iter().filter(|(column, _)| movable.contains(column));
        let (columns, cells): (Vec<_>, Vec<_>) = moved
            .map(|(column, next)| (*column, spares.beside(&layout.columns[*column], next)))
            .unzip();
        if let (Some(version), false) = (save.before, columns.is_empty()) {
            let aside = save.first_version() + 1;
            save.before = Some(aside);
            let cells = cells.into_iter().chain([aside.into(), self.key(save.key), version.into()]);
            staged.push_at(Place { is_aside: true, ..*place }, &self.update(columns), cells);
            place.step += 1;
        }
    }

    pub(super) fn save(&self, save: &mut Save<'_>, place: &mut Place, staged: &mut Staged) {
        let (key, mut version) = (|| self.key(save.key), save.first_version());
        let rows = std::mem::take(&mut save.rows);
        let (changed, cells): (Vec<_>, Vec<_>) = rows.cells.into_iter().unzip();
        if let Some(before) = save.before {
            let tail = [version.into(), key(), before.into()];
            staged.push_at(*place, &self.update(changed), cells.into_iter().chain(tail));
        } else {
            staged.push_at(*place, &self.insert, [key(), version.into()].into_iter().chain(cells));
        }
        place.step += 1;
        for step in rows.steps {
            let (changed, cells): (Vec<_>, Vec<_>) = step.into_iter().unzip();
            let tail = [(version - 1).into(), key(), version.into()];
            version -= 1;
            staged.push_at(*place, &self.update(changed), cells.into_iter().chain(tail));
            place.step += 1;
        }
        for child in rows.children {
            let statements = &self.children[child.table];
            if let Some(length) = child.truncate {
                staged.push_at(*place, &statements.truncate, [key(), length.into()]);
            }
            let row = if save.before.is_some() { &statements.upsert } else { &statements.insert };
            for (position, cells) in child.rows {
                staged.push_at(*place, row, [key(), position.into()].into_iter().chain(cells));
            }
        }
        place.step += 1;
    }

    /// Takes the columns, the new version, the key and the expected version.
    fn update(&self, changed: Vec<usize>) -> Arc<Statement> {
        if let Some(known) =
            self.updates.read().unwrap_or_else(PoisonError::into_inner).get(&changed)
        {
            return known.clone();
        }
        let root = &self.mapping.layout().root;
        let columns = changed.iter().map(|index| &root.columns[*index]);
        let columns: Vec<_> =
            columns.map(|it| (it.name.as_str(), it.kind)).chain([VERSION]).collect();
        let mut draft = Draft::of(root, self.engine, Phase::Aggregate).or(Miss::Stale);
        let (set, current) = (draft.equal(&columns), draft.find(key(root), &[VERSION]));

        let mut updates = self.updates.write().unwrap_or_else(PoisonError::into_inner);
        // A wide table has more sets of columns than are worth keeping.
        if updates.len() >= 1024 {
            updates.clear();
        }
        updates.entry(changed).or_insert(draft.update(&set, &current)).clone()
    }
}

fn lookups(root: &TableLayout, engine: Engine) -> Lookups {
    let (table, key) = (quoted(&root.name), quoted(&root.key));
    let lock = |strength| {
        format!(
            "SELECT list.key, t.version, EXISTS (SELECT FROM {table} AS free WHERE {}{}
                 AND free.version = t.version FOR {strength} SKIP LOCKED)
             FROM {} CROSS JOIN {table} AS t WHERE {}{}",
            engine.looked_up(&format!("free.{key}"), &format!("t.{key}")),
            root.and_same_tenant("free", "t", engine),
            root.listed_subjects("$1", engine),
            engine.looked_up(&format!("t.{key}"), root.key_type.listed(engine)),
            root.and_same_tenant("t", "list", engine),
        )
    };
    let [a, b, c, ..] = *blake3::hash(root.name.as_bytes()).as_bytes();
    Lookups {
        number: i32::from_be_bytes([0, a, b, c]),
        key_type: root.key_type,
        has_tenant: root.has_tenant,
        lock: ["SHARE", "NO KEY UPDATE"].map(lock),
    }
}

impl ChildStatements {
    fn new(table: &TableLayout, engine: Engine) -> Self {
        let draft = || Draft::of(table, engine, Phase::Aggregate);
        let columns = columns(table, POSITION);
        let replaced =
            columns[1..].iter().map(|(name, _)| format!("{0} = excluded.{0}", quoted(name)));
        let replaced = replaced.skip(usize::from(columns.len() > 2)).collect::<Vec<_>>().join(", ");
        let replace =
            format!("ON CONFLICT ({}, position) DO UPDATE SET {replaced}", identity(table));

        let (mut remove, mut truncate) = (draft(), draft());
        let one = remove.find(key(table), &[POSITION]);
        let mut beyond = truncate.find(key(table), &[]);
        beyond.push(format!("position >= {}", truncate.parameter(CellType::Integer)));
        Self {
            insert: draft().insert(&columns, &[], ""),
            upsert: draft().insert(&columns, &[], &replace),
            remove: remove.delete(&one),
            truncate: truncate.delete(&beyond),
        }
    }
}

/// The columns that tell whose row it is.
fn identity(table: &TableLayout) -> String {
    let columns = table.after_tenant([table.key.as_str()]).into_iter().map(quoted);
    columns.collect::<Vec<_>>().join(", ")
}

pub(super) fn key(table: &TableLayout) -> Column<'_> {
    (&table.key, table.key_type.kind())
}

fn columns<'a>(table: &'a TableLayout, counter: Column<'a>) -> Vec<Column<'a>> {
    let mapped = table.columns.iter().map(|column| (column.name.as_str(), column.kind));
    [key(table), counter].into_iter().chain(mapped).collect()
}
