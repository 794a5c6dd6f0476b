//! Reads the whole generation of a projection, and sees to it that there is one.

use std::time::Duration;

use ladework_bus::Fault;
use ladework_bus::ports::{Entry, Projection, ProjectionKind, Span};
use tokio::time::Instant;

use super::{amounts, whole_generation};
use crate::driver::Read;
use crate::{Cell, Database, Error};

/// How long a reader builds a projection that is behind, before it makes do with that.
const WHEN_BEHIND: Duration = Duration::from_secs(1);
/// How long it builds one that has never been whole. This is within the usual timeout of a query.
const WHEN_MISSING: Duration = Duration::from_secs(20);

impl Database {
    pub(crate) async fn entries(
        &self,
        projection: &Projection,
        span: &Span,
    ) -> Result<Vec<Entry>, Fault> {
        let which = "WHERE generation = (SELECT id FROM whole) AND key >= $3 AND key < $4";
        let sql = match projection.kind() {
            ProjectionKind::Sums => format!(
                "SELECT key, min(data), CAST(sum(count) AS bigint), {} FROM ladework_sums {which}
                 GROUP BY key HAVING sum(count) <> 0",
                self.engine().pick("min(amounts)", "string_agg(amounts::text, '')")
            ),
            ProjectionKind::Rows => format!("SELECT key, data, 1, '' FROM ladework_rows {which}"),
            other => return Err(Fault::new(format_args!("{other:?} is not read by key"))),
        };
        let keys = vec![span.keys.start.as_str().into(), span.keys.end.as_str().into()];
        self.read_whole(projection, Some(&format!("{sql} ORDER BY key LIMIT {}", span.limit)), keys)
            .await
    }

    /// `entries` selects a key, data, a count and amounts from the generation `whole`, with parameters
    /// from `$3` on. Without it, this only sees to it that there is such a generation.
    pub(crate) async fn read_whole(
        &self,
        projection: &Projection,
        entries: Option<&str>,
        parameters: Vec<Cell>,
    ) -> Result<Vec<Entry>, Fault> {
        // One statement, so that the generation cannot be replaced in between.
        let sql = format!(
            "WITH whole AS (SELECT id, behind_since FROM {})
             SELECT NULL, NULL, CASE WHEN behind_since IS NULL THEN 0 ELSE 1 END, NULL FROM whole {}",
            whole_generation("$1", "$2"),
            entries.map(|sql| format!("UNION ALL SELECT * FROM ({sql}) AS entries")).unwrap_or_default()
        );
        let parameters =
            [vec![projection.name().into(), projection.version().into()], parameters].concat();
        let patience = match self.read_generation(&sql, &parameters).await? {
            Some((false, entries)) => return Ok(entries),
            Some((true, _)) => WHEN_BEHIND,
            None => WHEN_MISSING,
        };
        let deadline = Instant::now() + patience;
        self.begin_generation(projection, false).await?;
        let mut built = 0;
        while Instant::now() < deadline
            && let Some(so_far) = self.build_batch(projection).await?
        {
            built = so_far;
        }
        let whole = self.read_generation(&sql, &parameters).await?;
        whole.map(|(_, entries)| entries).ok_or_else(|| {
            Fault::unavailable(format_args!(
                "the projection {} is still being built, with {built} aggregates done; a worker or \
                 `projections rebuild` finishes it",
                projection.name()
            ))
        })
    }

    /// Whether the whole generation is behind, and its entries in order, if there is one.
    async fn read_generation(
        &self,
        sql: &str,
        parameters: &[Cell],
    ) -> Result<Option<(bool, Vec<Entry>)>, Error> {
        let read = Read::by_index([sql.to_owned()], parameters.to_vec());
        let (mut is_behind, mut entries) = (None, Vec::new());
        for mut row in self.read(Read { by_index: false, ..read }).await?.into_iter().flatten() {
            let Some(key) = row.take(0)? else {
                is_behind = Some(row.get(2)?);
                continue;
            };
            let mut entry = Entry::new(key, row.take(1)?);
            (entry.count, entry.amounts) = (row.get(2)?, amounts::total(&row.take::<String>(3)?));
            entries.push(entry);
        }
        entries.sort_by(|one, other| one.key.cmp(&other.key));
        Ok(is_behind.map(|is_behind| (is_behind, entries)))
    }
}
