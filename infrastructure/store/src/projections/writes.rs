//! The SQL that takes many aggregates' shares into one generation.

use std::borrow::Cow;
use std::collections::BTreeMap;

use ladework_bus::Subject;
use ladework_bus::ports::{Entry, ProjectionKind, Shift};

use super::amounts;
use crate::driver::list;
use crate::{Cell, Engine};

/// A statement with its parameters.
pub(crate) type Write = (Cow<'static, str>, Vec<Cell>);

const ADD_ON_SQLITE: &str = "
    INSERT INTO ladework_sums (generation, key, data, count, amounts)
    SELECT $1, value ->> 0, value ->> 1, value ->> 2, value ->> 3 FROM json_each($2) WHERE true
    ON CONFLICT DO UPDATE
    SET count = count + excluded.count, amounts = ladework_add(amounts, excluded.amounts)";
const CLEAR_ON_SQLITE: &str = "
    DELETE FROM ladework_sums
    WHERE generation = $1 AND count = 0 AND key IN (SELECT value ->> 0 FROM json_each($2))";
/// Takes the lowest slot that no other transaction has, so there are as many as have ever overlapped.
const ADD_ON_POSTGRES: &str = "
    WITH free AS MATERIALIZED (
        SELECT slot FROM (SELECT generate_series(1, 1000000) AS slot) AS slots
        WHERE pg_try_advisory_xact_lock('ladework_projections'::regclass::oid::int, slot) LIMIT 1)
    INSERT INTO ladework_sums AS sums (generation, key, slot, data, count, amounts)
    SELECT $1, value ->> 0, slot, value ->> 1, (value ->> 2)::bigint, (value ->> 3)::numeric[]
    FROM free, jsonb_array_elements($2::text::jsonb)
    ON CONFLICT (generation, key, slot) DO UPDATE SET count = sums.count + excluded.count,
        amounts = ARRAY(SELECT was + added FROM unnest(sums.amounts, excluded.amounts) AS pair (was, added))";

pub(super) struct Netted<'a> {
    pub(super) kind: ProjectionKind,
    sums: BTreeMap<&'a str, Entry>,
    /// The last share of each aggregate.
    rows: BTreeMap<&'a str, &'a [Entry]>,
}

impl<'a> Netted<'a> {
    pub(super) fn new(kind: ProjectionKind) -> Self {
        Self { kind, sums: BTreeMap::new(), rows: BTreeMap::new() }
    }

    pub(super) fn add(&mut self, subject: &'a Subject, shift: &'a Shift) {
        if self.kind != ProjectionKind::Sums {
            self.rows.insert(subject.as_str(), &shift.come);
            return;
        }
        for (entries, times) in [(&shift.gone, -1), (&shift.come, 1)] {
            for entry in entries {
                self.sums.entry(&entry.key).or_insert_with(|| entry.emptied()).add(entry, times);
            }
        }
    }

    pub(super) fn writes(self, generation: i64, engine: Engine) -> Vec<Write> {
        let write = |sql, entries: Cell| (sql, vec![generation.into(), entries]);
        if self.kind == ProjectionKind::Sums {
            let sums = self
                .sums
                .values()
                .filter(|it| it.count != 0 || it.amounts.iter().any(|it| *it != 0));
            let sums: Vec<_> = sums
                .map(|it| (&it.key, &it.data, it.count, amounts::to_text(&it.amounts)))
                .collect();
            let add = (!sums.is_empty()).then_some(engine.pick(ADD_ON_SQLITE, ADD_ON_POSTGRES));
            let may_be_empty = engine == Engine::Sqlite && sums.iter().any(|it| it.2 < 0);
            let statements = add.into_iter().chain(may_be_empty.then_some(CLEAR_ON_SQLITE));
            return statements.map(|sql| write(sql.into(), list(&sums))).collect();
        }
        let (table, key, its_key) = match self.kind {
            ProjectionKind::Text => ("ladework_texts", "", ""),
            _ => ("ladework_rows", ", key", ", value ->> 2"),
        };
        let theirs = engine.among("subject", &format!("SELECT value FROM {}", engine.texts("$2")));
        let delete = format!("DELETE FROM {table} WHERE generation = $1 AND {theirs}");
        let insert = format!(
            "INSERT INTO {table} (generation, subject, data{key})
             SELECT $1, value ->> 0, value ->> 1{its_key} FROM {}",
            engine.pick("json_each($2)", "jsonb_array_elements($2::text::jsonb)")
        );
        let rows = self
            .rows
            .iter()
            .flat_map(|(subject, rows)| rows.iter().map(move |it| (subject, &it.data, &it.key)));
        vec![
            write(delete.into(), list(&self.rows.keys().collect::<Vec<_>>())),
            write(insert.into(), list(&rows.collect::<Vec<_>>())),
        ]
    }
}
