//! A list's search for a text.
//!
//! A rare text is found in the index of trigrams, and its few aggregates are then sorted. A common
//! one is soon met often enough by walking the list in its order.

use ladework_bus::ports::{Projection, Selection};
use ladework_bus::{Fault, Subject};

use super::select::Clause;
use crate::driver::{list, quoted};
use crate::key::KeyType;
use crate::layout::TableLayout;
use crate::projections::whole_generation;
use crate::{Cell, Database, Engine};

/// A text that more aggregates hold is common.
const RARE: usize = 1000;
/// More would narrow a search down no further than it is worth.
const MOST_TRIGRAMS: usize = 32;

impl Database {
    pub(super) async fn keep_to_matches(
        &self,
        selection: &Selection,
        table: &TableLayout,
        clause: &mut Clause,
    ) -> Result<(), Fault> {
        let Some((texts, wanted)) = &selection.search else { return Ok(()) };
        let (engine, key) = (self.engine(), format!("t.{}", quoted(&table.key)));
        let prefix = Subject::new(selection.aggregate, "").within(selection.tenant.as_deref());
        if wanted.contains('\0') {
            clause.and("false");
        } else if let Some(keys) = self.rare(texts, prefix.as_str(), wanted).await? {
            let keys = engine.texts(&clause.parameter(list(&keys)));
            clause.and(
                engine
                    .among(&key, &format!("SELECT {} FROM {keys}", table.key_type.listed(engine))),
            );
        } else {
            let cells = [texts.name(), texts.version(), prefix.as_str(), wanted];
            let [name, version, prefix, wanted] = cells.map(|it| clause.parameter(it.into()));
            // A value, where `EXISTS` might become a join that reads all texts first.
            clause.and(format!(
                "(SELECT {}(text.data, {wanted}) > 0 FROM ladework_texts AS text
                  WHERE text.generation = (SELECT id FROM {}) AND text.subject = {prefix} || {})",
                engine.pick("instr", "strpos"),
                whole_generation(&name, &version),
                as_text(&key, table.key_type, engine),
            ));
        }
        Ok(())
    }

    /// The keys of the aggregates that hold the text, unless it is common or too short to tell.
    async fn rare(
        &self,
        texts: &Projection,
        prefix: &str,
        wanted: &str,
    ) -> Result<Option<Vec<String>>, Fault> {
        let letters: Vec<_> = wanted.chars().collect();
        let trigrams: Vec<String> =
            letters.windows(3).take(MOST_TRIGRAMS).map(|it| it.iter().collect()).collect();
        if trigrams.is_empty() {
            return self.read_whole(texts, None, Vec::new()).await.map(|_| None);
        }
        // `+ 0` and `substr` keep the planner from the index on the generation and the subject.
        let (found, trigrams) = match self.engine() {
            Engine::Sqlite => (
                "ladework_trigrams CROSS JOIN ladework_texts AS text ON text.id = ladework_trigrams.rowid
                 WHERE ladework_trigrams MATCH $5 AND instr(text.data, $4) > 0",
                trigrams.iter().map(|it| quoted(it)).collect::<Vec<_>>().join(" AND "),
            ),
            Engine::Postgres => (
                r#"ladework_texts AS text WHERE strpos(data, $4) > 0
                   AND ladework_trigrams(data) COLLATE "C" @> ladework_trigrams($5)"#,
                letters.iter().take(MOST_TRIGRAMS + 2).collect(),
            ),
        };
        let sql = format!(
            "SELECT subject, '', 1, '' FROM {found} AND generation + 0 = (SELECT id FROM whole)
             AND substr(subject, 1, length($3)) = $3 LIMIT {}",
            RARE + 1
        );
        let parameters: Vec<Cell> = vec![prefix.into(), wanted.into(), trigrams.into()];
        let found = self.read_whole(texts, Some(&sql), parameters).await?;
        let keys = found.iter().map(|entry| entry.key[prefix.len()..].to_owned());
        Ok((found.len() <= RARE).then(|| keys.collect()))
    }
}

/// A key column's value as a subject has it.
fn as_text(key: &str, key_type: KeyType, engine: Engine) -> String {
    if (key_type, engine) != (KeyType::Uuid, Engine::Sqlite) {
        return format!("CAST({key} AS text)");
    }
    let groups = [(1, 4), (5, 2), (7, 2), (9, 2), (11, 6)];
    let groups = groups.map(|(from, bytes)| format!("hex(substr({key}, {from}, {bytes}))"));
    format!("lower({})", groups.join(" || '-' || "))
}
