//! Which projections need building, and deleting what is no longer read.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use ladework_bus::Fault;
use ladework_bus::ports::{Commit, Projection};
use serde::Serialize;

use super::generation::{Generation, Stage};
use crate::driver::quoted;
use crate::{Database, Engine, Error};

/// Entries per transaction of deleting.
const PORTION: u32 = 2000;
/// Also how long another build's generation is kept once it is behind: that build may still read it.
const TIDY_EVERY: Duration = Duration::from_hours(1);

/// On PostgreSQL a sum that has come to nothing can still have slots that cancel out.
const EMPTY_SUMS: &str = "
    SELECT generation, key FROM ladework_sums GROUP BY generation, key HAVING sum(count) = 0";

/// What one process remembers about projections.
#[derive(Default)]
pub(crate) struct Projecting {
    /// Two tasks would build the same batch, and one of them in vain.
    pub(super) building: tokio::sync::Mutex<()>,
    has_begun: AtomicBool,
    /// Only a repair writes to a database that has not been migrated.
    lacks_tables: AtomicBool,
    tidied_at: Mutex<Option<Instant>>,
}

impl Projecting {
    pub(crate) fn note_tables(&self, exist: bool) {
        self.lacks_tables.store(!exist, Relaxed);
    }

    pub(super) fn has_tables(&self) -> bool {
        !self.lacks_tables.load(Relaxed)
    }
}

/// How a projection stands in a database.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ProjectionStatus {
    /// Its name.
    pub name: String,
    /// The name of the aggregates that it is derived from.
    pub aggregate: &'static str,
    /// What readers get.
    pub state: ProjectionState,
    /// How many aggregates a building that is under way has done.
    pub built: Option<u64>,
    /// How many there are.
    pub aggregates: u64,
}

/// What the readers of a projection get.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ProjectionState {
    /// It has every commit.
    Current,
    /// It is whole, but a program that does not know this version of it has changed aggregates since.
    Behind,
    /// It has never been built to its end.
    Missing,
}

fn state(generations: &[Generation], projection: &Projection) -> ProjectionState {
    match Generation::find(generations, projection, Stage::Whole) {
        Some(whole) if whole.is_behind => ProjectionState::Behind,
        Some(_) => ProjectionState::Current,
        None => ProjectionState::Missing,
    }
}

impl Database {
    /// How one of a bus's [projections](ladework_bus::Dispatcher::projections) stands.
    pub async fn projection_status(
        &self,
        projection: &Projection,
    ) -> Result<ProjectionStatus, Error> {
        let table = &self.mapped(projection.aggregate())?.1.mapping().layout().root;
        let counted = self
            .look_up(format!("SELECT count(*) FROM {}", quoted(&table.name)), Vec::new())
            .await?;
        let generations = self.generations().await?;
        Ok(ProjectionStatus {
            name: projection.name().to_owned(),
            aggregate: projection.aggregate(),
            state: state(&generations, projection),
            built: Generation::find(&generations, projection, Stage::Building).map(|it| it.built),
            aggregates: counted.first().map_or(Ok(0), |row| row.get(0))?,
        })
    }

    /// Builds a projection anew from the stored aggregates, beside any workers. Until that is done,
    /// readers get what it was. A building that was broken off is taken up where it stopped.
    ///
    /// `progress` hears how many aggregates are done.
    pub async fn rebuild_projection(
        &self,
        projection: &Projection,
        mut progress: impl FnMut(u64),
    ) -> Result<(), Fault> {
        // The second round is for a building that had fallen behind before it was taken up.
        for anew in [true, false] {
            self.begin_generation(projection, anew).await?;
            while let Some(built) = self.build_batch(projection).await? {
                progress(built);
            }
        }
        while self.purge(&self.generations().await?).await? {}
        Ok(())
    }

    /// Starts what has never been built, once, so that in a new database it grows with the first commit.
    pub(crate) async fn begin_projections(&self, commits: &[Commit]) {
        let Some(projections) = commits.first().and_then(|it| it.projections.as_deref()) else {
            return;
        };
        let has_begun = &self.0.projecting.has_begun;
        if has_begun.load(Relaxed) || has_begun.swap(true, Relaxed) {
            return;
        }
        let Ok(generations) = self.generations().await else { return };
        for projection in
            projections.iter().filter(|new| !generations.iter().any(|it| it.is_of(new)))
        {
            // A reader or a worker will meet the same fault, and report it.
            let _ = Box::pin(self.advance(projection)).await;
        }
    }

    /// One short step. A projection that cannot be built holds up no other.
    pub(crate) async fn tend_projections(&self, projections: &[Projection]) -> Result<bool, Fault> {
        let (generations, mut failed) = (self.generations().await?, None);
        for projection in projections {
            let is_building = Generation::find(&generations, projection, Stage::Building).is_some();
            if is_building || state(&generations, projection) != ProjectionState::Current {
                match self.advance(projection).await {
                    Ok(true) => return Ok(true),
                    Ok(false) => {}
                    Err(fault) => failed = Some(fault),
                }
            }
        }
        self.tidy(&generations, projections).await?;
        let has_purged = self.purge(&generations).await?;
        failed.filter(|_| !has_purged).map_or(Ok(has_purged), Err)
    }

    /// Whether more batches are left.
    async fn advance(&self, projection: &Projection) -> Result<bool, Fault> {
        self.begin_generation(projection, false).await?;
        Ok(self.build_batch(projection).await?.is_some())
    }

    /// Deletes a portion of a dropped generation, if there is one.
    async fn purge(&self, generations: &[Generation]) -> Result<bool, Error> {
        let Some(dropped) = generations.iter().find(|it| it.stage == Stage::Dropped) else {
            return Ok(false);
        };
        let id = [dropped.id.into()];
        for (table, key) in
            [("ladework_sums", "key"), ("ladework_rows", "key"), ("ladework_texts", "subject")]
        {
            let portion =
                format!("SELECT {key} FROM {table} WHERE generation = $1 LIMIT {PORTION}");
            let delete = format!(
                "DELETE FROM {table} WHERE generation = $1 AND {}",
                self.engine().among(key, &portion)
            );
            if self.execute(&delete, &id).await? > 0 {
                return Ok(true);
            }
        }
        self.execute("DELETE FROM ladework_projections WHERE id = $1", &id).await?;
        Ok(true)
    }

    async fn tidy(
        &self,
        generations: &[Generation],
        projections: &[Projection],
    ) -> Result<(), Error> {
        {
            let mut tidied_at =
                self.0.projecting.tidied_at.lock().unwrap_or_else(PoisonError::into_inner);
            if tidied_at.is_some_and(|at| at.elapsed() < TIDY_EVERY) {
                return Ok(());
            }
            *tidied_at = Some(Instant::now());
        }
        let is_foreign =
            |it: &&Generation| it.is_behind && !projections.iter().any(|own| it.is_of(own));
        for foreign in generations.iter().filter(is_foreign) {
            let sql = "UPDATE ladework_projections SET state = 'dropped' WHERE id = $1 AND behind_since < ladework_later($2)";
            let ago = -i64::try_from(TIDY_EVERY.as_micros()).unwrap_or(i64::MAX);
            let mut transaction = self.between_commits().await?;
            transaction.execute(sql, &[foreign.id.into(), ago.into()]).await?;
            transaction.commit().await?;
        }
        self.clear_empty_sums().await
    }

    /// An erasure cannot wait for the next tidying, since the key of such a sum may be personal.
    pub(crate) async fn clear_empty_sums(&self) -> Result<(), Error> {
        if self.engine() == Engine::Postgres
            && !self.query(&format!("{EMPTY_SUMS} LIMIT 1"), &[]).await?.is_empty()
        {
            let mut transaction = self.between_commits().await?;
            transaction
                .execute(
                    &format!("DELETE FROM ladework_sums WHERE (generation, key) IN ({EMPTY_SUMS})"),
                    &[],
                )
                .await?;
            transaction.commit().await?;
        }
        Ok(())
    }
}
