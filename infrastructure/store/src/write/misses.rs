//! Checks that what a command looked for by a unique value, and did not find, is still not there.

use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;
use ladework_bus::ports::{Change, Commit, Lookup, Snapshot};

use super::aggregate::AggregateStatements;
use super::staged::{Refusal, Staged};
use super::statement::{Draft, Miss, Phase, Statement};
use crate::driver::quoted;
use crate::layout::TableLayout;
use crate::reading::Compared;
use crate::{Cell, CellType, Engine, tenants};

/// By aggregate and field, made on first use.
#[derive(Default)]
pub(crate) struct MissStatements(Mutex<HashMap<(&'static str, &'static str), Arc<Statement>>>);

impl MissStatements {
    /// The check runs after the writes, so `commit` must be the last of its part.
    pub(crate) fn expect(
        &self,
        lookup: &Lookup,
        commit: &Commit,
        statements: &AggregateStatements,
        engine: Engine,
        staged: &mut Staged,
    ) -> Result<(), Refusal> {
        let holder = |state: fn(&Change) -> Option<&Snapshot>| {
            commit
                .changes
                .iter()
                .find(|it| state(it).is_some_and(|found| lookup.finds(&it.subject, &*found.state)))
        };
        // It took the value after the lookup, and was loaded after that.
        if let Some(holder) = holder(|it| it.before.as_ref()) {
            return Err(Refusal::Stale(vec![holder.subject.clone()]));
        }
        // Then the unique index is the check. If that refuses, the rejection meets this one.
        if holder(|it| it.after.as_ref()).is_some() {
            return Ok(());
        }
        let (field, Some(cells)) = Compared::looked_up(statements.mapping(), lookup)? else {
            return Ok(());
        };
        let table = &statements.mapping().layout().root;
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let statement = known
            .entry((lookup.aggregate, lookup.field))
            .or_insert_with(|| appeared(table, &field, engine));
        let tenant: Option<Cell> =
            table.has_tenant.then(|| tenants::cell(lookup.tenant.as_deref()));
        staged.push(statement, tenant.into_iter().chain(cells));
        staged.gates.push((statements.number(), true));
        Ok(())
    }
}

fn appeared(table: &TableLayout, field: &Compared<'_>, engine: Engine) -> Arc<Statement> {
    let mut draft = Draft::on(&table.name, engine, Phase::Log).or(Miss::Appeared);
    let mut conditions = Vec::new();
    if table.has_tenant {
        conditions
            .push(engine.looked_up(&quoted(tenants::COLUMN), &draft.parameter(CellType::Text)));
    }
    for term in &field.terms {
        let (column, value) =
            (term.equated(engine), term.by_value(&draft.parameter(term.kind), engine));
        let is_same = format!("{column} IS NOT DISTINCT FROM {value}");
        let is_part = term.nullable && field.terms.len() > 1;
        conditions.push(if is_part { is_same } else { engine.looked_up(&column, &value) });
    }
    draft.select(&conditions)
}

/// How many of the commits can be written together: a later one may take what an earlier missed.
pub(crate) fn through_miss(commits: &[Commit]) -> usize {
    commits.iter().position(|it| !it.missed.is_empty()).map_or(commits.len(), |first| first + 1)
}
