//! Decides which states of a chain are written, and in what order.
//!
//! The rule: the rows succeed only where saving one command at a time would. So a state is skipped
//! only if [no rule of the database](crate::constraints) could have seen it. Rows that fail where
//! single commands would not are harmless, since a refused chain is tried again in halves.

use std::any::Any;

use foldhash::HashMap;
use ladework_bus::Subject;
use ladework_bus::ports::{Change, Snapshot};
use uuid::Uuid;

use super::aggregate::{AggregateStatements, Save};
use super::arrangement::Arrangement;
use super::removal::Removal;
use super::spare::Spares;
use super::staged::{Place, Staged};
use crate::constraints::Reach;
use crate::layout::RowChanges;
use crate::{Keyring, MappingError, tenants};

pub(crate) struct Plan<'a> {
    keys: &'a Keyring,
    /// Whether an aggregate can come up more than once.
    is_chain: bool,
    /// Whether a trigger may look at any row, so that every state is written in its turn.
    is_observed: bool,
    aggregates: Vec<Followed<'a>>,
    index_of: HashMap<&'a Subject, usize>,
    writes: Vec<Write<'a>>,
}

/// One aggregate, on its way through the chain.
struct Followed<'a> {
    subject: &'a Subject,
    statements: &'a AggregateStatements,
    /// As the chain found it.
    loaded: Option<i64>,
    /// As the writes so far leave it.
    written: Option<&'a Snapshot>,
    /// A later state, which no write has yet.
    unwritten: Option<&'a Snapshot>,
    /// The step of its next row. It stays 0 if the aggregate is only read.
    step: usize,
    /// Its only write, if it is removed.
    removal: Option<Removal<'a>>,
}

struct Write<'a> {
    command: usize,
    aggregate: usize,
    reach: Reach,
    save: Save<'a>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(commands: usize, is_observed: bool, keys: &'a Keyring) -> Self {
        let (aggregates, writes) = (Vec::new(), Vec::with_capacity(1));
        Self {
            keys,
            is_chain: commands > 1,
            is_observed,
            aggregates,
            index_of: HashMap::default(),
            writes,
        }
    }

    pub(crate) fn absent(&mut self, subject: &'a Subject, statements: &'a AggregateStatements) {
        self.follow(subject, statements, None);
    }

    pub(crate) fn change(
        &mut self,
        command: usize,
        change: &'a Change,
        statements: &'a AggregateStatements,
    ) -> Result<(), MappingError> {
        let aggregate = self.follow(&change.subject, statements, change.before.as_ref());
        let Some(after) = &change.after else { return Ok(()) };
        let skipped = self.aggregates[aggregate].unwritten.replace(after);
        if self.is_observed {
            return self.write(command, aggregate, Reach::Trades, None);
        }
        if self.is_chain && statements.constraints().watch_nothing() {
            return Ok(());
        }
        let own = self.difference(aggregate, change.before.as_ref(), after)?;
        let reach = statements.constraints().reach(&own, change.before.is_none());
        if self.is_chain && reach == Reach::Unseen {
            return Ok(());
        }
        self.write(command, aggregate, reach, skipped.is_none().then_some(own))
    }

    /// The commit is the plan's only one. `cause` is its command, if it has events.
    pub(crate) fn remove(
        &mut self,
        Change { subject, before, .. }: &'a Change,
        cause: Option<Uuid>,
        statements: &'a AggregateStatements,
    ) {
        let aggregate = self.follow(subject, statements, before.as_ref());
        let version = before.as_ref().map_or(0, |it| it.version);
        self.aggregates[aggregate].removal = Some(Removal { subject, version, command: cause });
        let rows = RowChanges::default();
        let save = Save { key: subject.key(), before: Some(version), after: version, rows };
        self.writes.push(Write { command: 0, aggregate, reach: Reach::Trades, save });
    }

    /// Adds the aggregates' rows to `staged`.
    pub(crate) fn stage(
        mut self,
        arrangement: &Arrangement,
        staged: &mut Staged,
    ) -> Result<(), MappingError> {
        for aggregate in 0..self.aggregates.len() {
            self.write(usize::MAX, aggregate, Reach::Unseen, None)?;
        }
        let apart =
            self.aggregates.iter().filter(|it| it.statements.mapping().layout().root.has_tenant);
        staged.tenants = apart.map(|it| tenants::cell(it.subject.tenant())).collect();
        let mut writes = std::mem::take(&mut self.writes);
        let taking = writes.iter().filter(|write| write.reach >= Reach::Needs);
        staged
            .gates
            .extend(taking.map(|it| (self.aggregates[it.aggregate].statements.number(), false)));
        let awaited = self.awaited_tables(&writes);
        let reaching = |least| writes.iter().filter(|write| write.reach >= least).count();
        staged.in_order = !awaited.is_empty()
            || reaching(Reach::Trades) > 0
            || reaching(Reach::Frees) > 0 && reaching(Reach::Needs) > 1;

        if staged.in_order {
            let mut step = 0;
            for command in writes.chunk_by_mut(|one, next| one.command == next.command) {
                command.sort_by_key(|Write { aggregate, save, .. }| {
                    let Followed { subject, statements, .. } = self.aggregates[*aggregate];
                    let comes_first =
                        save.before.is_none() && awaited.contains(&statements.table());
                    (arrangement.postponement(subject), !comes_first)
                });
                self.stage_in_order(command, arrangement, &mut step, staged);
            }
        } else {
            for Write { aggregate, save, .. } in &mut writes {
                let followed = &mut self.aggregates[*aggregate];
                let mut place =
                    Place { aggregate: Some(*aggregate), step: followed.step, is_aside: false };
                followed.statements.clear_children(save, &mut place, staged);
                followed.statements.save(save, &mut place, staged);
                followed.step = place.step;
            }
        }
        for (index, Followed { subject, statements, loaded, step, removal, .. }) in
            self.aggregates.iter().enumerate()
        {
            statements.expect(index, subject, *loaded, *step > 0, staged);
            let place = Place { aggregate: Some(index), ..Place::default() };
            if removal.is_some() {
                statements.removal.expect_unreferenced(subject, place, staged);
            } else if loaded.is_none() && *step > 0 {
                statements.removal.count_on(subject, place, staged);
            }
        }
        Ok(())
    }

    /// One command's rows. All that gives way comes first, so only its final state can collide.
    fn stage_in_order(
        &mut self,
        writes: &mut [Write<'a>],
        arrangement: &Arrangement,
        step: &mut usize,
        staged: &mut Staged,
    ) {
        let mut place = Place { step: *step, ..Place::default() };
        let cells = || writes.iter().flat_map(|write| &write.save.rows.cells).map(|(_, cell)| cell);
        let wanted: Vec<_> =
            arrangement.spare().into_iter().flat_map(|_| cells()).cloned().collect();
        let spares = arrangement.spare().map(|nth| Spares { nth, wanted: wanted.iter().collect() });
        for (nth, Write { aggregate, save, .. }) in writes.iter_mut().enumerate() {
            let statements = self.aggregates[*aggregate].statements;
            place.aggregate = Some(*aggregate);
            statements.clear_children(save, &mut place, staged);
            // The first gives its values up before any other needs them.
            if let (Some(spares), 1..) = (&spares, nth) {
                statements.step_aside(save, spares, &mut place, staged);
            }
        }
        for Write { aggregate, save, .. } in writes {
            place.aggregate = Some(*aggregate);
            let Followed { statements, removal, step, .. } = &mut self.aggregates[*aggregate];
            match removal {
                Some(removal) => statements.removal.remove(removal, &mut place, staged),
                None => statements.save(save, &mut place, staged),
            }
            *step = place.step;
        }
        *step = place.step;
    }

    /// The tables that get a new row, and that one of the writes may refer to. That includes a table
    /// that refers to itself: in one statement, two commits could each add what the other needs.
    fn awaited_tables(&self, writes: &[Write<'a>]) -> Vec<&'a str> {
        let statements = |write: &Write<'a>| self.aggregates[write.aggregate].statements;
        let referring = || writes.iter().filter(|write| write.reach >= Reach::Needs);
        if referring().next().is_none() {
            return Vec::new();
        }
        let inserts = writes.iter().filter(|write| write.save.before.is_none());
        let mut tables: Vec<_> = inserts.map(|write| statements(write).table()).collect();
        tables.sort_unstable();
        tables.dedup();
        tables.retain(|table| referring().any(|it| statements(it).constraints().refer_to(table)));
        tables
    }

    fn follow(
        &mut self,
        subject: &'a Subject,
        statements: &'a AggregateStatements,
        found: Option<&'a Snapshot>,
    ) -> usize {
        let next = self.aggregates.len();
        let index =
            if self.is_chain { *self.index_of.entry(subject).or_insert(next) } else { next };
        if index == next {
            let (loaded, written) = (found.map(|it| it.version), found);
            self.aggregates.push(Followed {
                subject,
                statements,
                loaded,
                written,
                unwritten: None,
                step: 0,
                removal: None,
            });
        }
        index
    }

    /// Brings the aggregate's rows up to its latest state. `rows` is that difference, if known.
    fn write(
        &mut self,
        command: usize,
        aggregate: usize,
        reach: Reach,
        rows: Option<RowChanges>,
    ) -> Result<(), MappingError> {
        let followed = &mut self.aggregates[aggregate];
        let Some(after) = followed.unwritten.take() else { return Ok(()) };
        let (key, before) = (followed.subject.key(), followed.written.replace(after));
        let rows = rows.map_or_else(|| self.difference(aggregate, before, after), Ok)?;
        let save = Save { key, before: before.map(|it| it.version), after: after.version, rows };
        self.writes.push(Write { command, aggregate, reach, save });
        Ok(())
    }

    fn difference(
        &self,
        aggregate: usize,
        before: Option<&Snapshot>,
        after: &Snapshot,
    ) -> Result<RowChanges, MappingError> {
        let Followed { subject, statements, .. } = self.aggregates[aggregate];
        let before = before.map(|before| &*before.state as &dyn Any);
        let (mapping, key) = (statements.mapping(), subject.key());
        let mut rows =
            mapping.changes(key, before, &*after.state, &self.keys.within(subject.tenant()))?;
        statements.precision().apply(mapping.layout(), key, &mut rows).map(|()| rows)
    }
}
