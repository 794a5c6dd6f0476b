//! Sorts the rows of many commits into few statements.

use tokio_postgres::Client;
use tokio_postgres::types::Type;

use super::session::Plan;
use super::values::{Bound, sent_as};
use crate::write::{Line, Phase, Refusal, Staged};

/// All rows of one statement and step, as a column of values for each parameter.
pub(super) struct Group<'a> {
    /// Its first row, and the commit that has it.
    first: (&'a Line, &'a Staged),
    /// When it is written: by phase, then the commit if that keeps its rows to itself, then by step.
    rank: (Phase, Option<usize>, usize),
    columns: Vec<Vec<Bound<'a>>>,
    pub(super) types: Vec<Type>,
}

pub(super) fn groups<'a>(batch: &[&'a Staged]) -> Vec<Group<'a>> {
    let mut groups: Vec<Group<'_>> = Vec::new();
    for (commit, staged) in batch.iter().enumerate() {
        for (line, cells) in staged.rows() {
            let phase = line.statement.phase;
            let apart = (staged.in_order && phase == Phase::Aggregate).then_some(commit);
            let rank = (phase, apart, line.place.step);
            let same = |it: &Group<'_>| {
                it.rank == rank && std::sync::Arc::ptr_eq(&it.first.0.statement, &line.statement)
            };
            let index = groups.iter().position(same).unwrap_or_else(|| {
                let rows = if apart.is_some() { 1 } else { batch.len() };
                let columns = cells.iter().map(|_| Vec::with_capacity(rows)).collect();
                groups.push(Group { first: (line, staged), rank, columns, types: Vec::new() });
                groups.len() - 1
            });
            for (column, cell) in groups[index].columns.iter_mut().zip(cells) {
                column.push(Bound(cell));
            }
        }
    }
    for group in &mut groups {
        let types = group.first.0.statement.parameters.iter().map(|kind| sent_as(*kind));
        group.types = types.map(|(one, many)| if group.rows() == 1 { one } else { many }).collect();
    }
    groups.sort_by_key(|group| group.rank);
    groups
}

impl Group<'_> {
    pub(super) fn phase(&self) -> Phase {
        self.rank.0
    }

    pub(super) fn sql(&self) -> &str {
        let statement = &self.first.0.statement;
        if self.rows() == 1 { &statement.sql } else { &statement.for_arrays }
    }

    pub(super) async fn write(&self, client: &Client, plan: &Plan<'_>) -> Result<(), Refusal> {
        let written = match self.rows() {
            1 => plan.run(client, self.columns.iter().flatten().collect()).await,
            _ => plan.run(client, self.columns.iter().collect()).await,
        };
        let (line, staged) = self.first;
        staged.judge(line, self.rows() as u64, written.map(|(_, hits)| hits))
    }

    fn rows(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }
}
