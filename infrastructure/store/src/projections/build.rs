//! Builds a generation from the stored aggregates, one batch at a time.

use foldhash::HashMap;
use ladework_bus::ports::{Projection, Shift};
use ladework_bus::{Fault, Subject};

use super::gate;
use super::generation::{GENERATIONS, Generation, Stage};
use super::writes::Netted;
use crate::driver::quoted;
use crate::layout::TableLayout;
use crate::reading::Term;
use crate::{Cell, Database, Engine, Error, Row, Transaction, tenants};

/// Commits wait while a batch is written, though not while it is read.
const BATCH: usize = 500;

const BEGIN: &str = "
    INSERT INTO ladework_projections (name, version, aggregate, state)
    SELECT $1, $2, $3, 'building' WHERE $4 OR NOT EXISTS (
        SELECT 1 FROM ladework_projections
        WHERE name = $1 AND version = $2 AND state = 'whole' AND behind_since IS NULL)
    ON CONFLICT DO NOTHING";
const REPLACE: &str = "
    UPDATE ladework_projections SET state = 'dropped'
    WHERE name = $1 AND version = $2 AND state = 'whole'";
const ADVANCE: &str = "
    UPDATE ladework_projections SET state = $2, through = $3, built = built + $4 WHERE id = $1";

/// The shares of some aggregates, each with the version that it is of.
type Projected = HashMap<Subject, (i64, Shift)>;

impl Database {
    /// Starts a generation, unless one is being built. Without `anew`, a current one is enough too.
    pub(super) async fn begin_generation(
        &self,
        projection: &Projection,
        anew: bool,
    ) -> Result<(), Error> {
        self.mapped(projection.aggregate())?;
        let of = [projection.name(), projection.version(), projection.aggregate()].map(Cell::from);
        self.execute(BEGIN, &[&of[..], &[anew.into()]].concat()).await.map(drop)
    }

    /// Builds the next batch. Returns how many aggregates are built, unless no more are left.
    pub(super) async fn build_batch(&self, projection: &Projection) -> Result<Option<u64>, Fault> {
        let _alone = self.0.projecting.building.lock().await;
        let generations = self.generations().await?;
        let Some(generation) = Generation::find(&generations, projection, Stage::Building) else {
            return Ok(None);
        };
        let table = &self.mapped(projection.aggregate())?.1.mapping().layout().root;
        let (next, after) = next_keys(table, generation.through.as_ref(), self.engine());
        let mut projected = Projected::default();
        let expected =
            versions(projection, table, self.look_up(next.clone(), after.clone()).await?)?;
        self.project(projection, &expected, &mut projected).await?;

        let mut transaction = self.between_commits().await?;
        let now = Generation::all(&transaction.query(GENERATIONS, &[]).await?)?;
        let is_same = |it: &Generation| {
            (it.id, it.stage, &it.through) == (generation.id, Stage::Building, &generation.through)
        };
        if !now.iter().any(is_same) {
            // Another process has built this batch.
            return Ok(Some(generation.built));
        }
        // No commit is under way now, so what has changed since is read for the last time.
        let batch = versions(projection, table, transaction.query(&next, &after).await?)?;
        self.project(projection, &batch, &mut projected).await?;
        let mut netted = Netted::new(projection.kind());
        for (subject, (_, shift)) in batch.iter().filter_map(|(it, _)| projected.get_key_value(it))
        {
            netted.add(subject, shift);
        }
        for (sql, parameters) in netted.writes(generation.id, self.engine()) {
            transaction.execute(&sql, &parameters).await?;
        }
        let is_whole = batch.len() < BATCH;
        if is_whole {
            transaction
                .execute(REPLACE, &[projection.name().into(), projection.version().into()])
                .await?;
        }
        let through = batch.last().filter(|_| !is_whole).map(|(last, _)| last.as_str());
        let (state, count) = (
            if is_whole { "whole" } else { "building" },
            u32::try_from(batch.len()).map_err(Fault::new)?,
        );
        transaction
            .execute(ADVANCE, &[generation.id.into(), state.into(), through.into(), count.into()])
            .await?;
        transaction.commit().await?;
        Ok((!is_whole).then_some(generation.built + u64::from(count)))
    }

    /// A transaction that no commit overlaps.
    pub(super) async fn between_commits(&self) -> Result<Transaction, Error> {
        let mut transaction = self.begin().await?;
        if self.engine() == Engine::Postgres {
            // Commits line up behind it, so it neither waits long nor holds on if this process freezes.
            let patience = "SET LOCAL lock_timeout = '5s'; SET LOCAL enable_seqscan = off; SET LOCAL jit = off;
                            SET LOCAL idle_in_transaction_session_timeout = '10s'";
            transaction.script(&format!("{patience}; {}", gate(false))).await?;
        }
        Ok(transaction)
    }

    /// Works out the shares that `projected` lacks, or has of another version.
    async fn project(
        &self,
        projection: &Projection,
        wanted: &[(Subject, i64)],
        projected: &mut Projected,
    ) -> Result<(), Fault> {
        let is_known =
            |subject: &Subject, version| projected.get(subject).is_some_and(|it| it.0 == version);
        let unknown: Vec<_> =
            wanted.iter().filter(|(it, version)| !is_known(it, *version)).map(|it| &it.0).collect();
        if unknown.is_empty() {
            return Ok(());
        }
        let loaded = self.mapped(projection.aggregate())?.0.load(self, &unknown).await?;
        for (subject, loaded) in unknown.into_iter().zip(loaded) {
            projected.remove(subject);
            let blocked = |why: Fault| {
                let name = projection.name();
                Fault::new(format_args!(
                    "the projection {name} cannot be built until {subject} is repaired; `check` names \
                     all such rows: {why}"
                ))
            };
            if let Some(state) = loaded.map_err(blocked)? {
                let shift = projection.shift(subject, None, Some(&state))?.unwrap_or_default();
                projected.insert(subject.clone(), (state.version, shift));
            }
        }
        Ok(())
    }
}

/// The query for the version, key and tenant of a batch of aggregates.
fn next_keys(table: &TableLayout, after: Option<&Subject>, engine: Engine) -> (String, Vec<Cell>) {
    let tenant = table.has_tenant.then(|| tenants::COLUMN.to_owned());
    let order = tenant
        .iter()
        .cloned()
        .chain([Term::key(table).sorted(engine)])
        .collect::<Vec<_>>()
        .join(", ");
    let last = after.into_iter().flat_map(|last| {
        let tenant = table.has_tenant.then(|| tenants::cell(last.tenant()));
        tenant.into_iter().chain([table.key_type.cell(last.key())])
    });
    let behind = match (after, table.has_tenant) {
        (None, _) => String::new(),
        (_, true) => format!("WHERE ({order}) > ($1, $2)"),
        (_, false) => format!("WHERE {order} > $1"),
    };
    let (key, tenant) = (quoted(&table.key), tenant.as_deref().unwrap_or("''"));
    let sql = format!(
        "SELECT version, {key}, {tenant} FROM {} {behind} ORDER BY {order} LIMIT {BATCH}",
        quoted(&table.name)
    );
    (sql, last.collect())
}

fn versions(
    projection: &Projection,
    table: &TableLayout,
    rows: Vec<Row>,
) -> Result<Vec<(Subject, i64)>, Error> {
    let read = |row: Row| {
        let unreadable =
            || Error::Statement(format!("table {} has a key of another type", table.name));
        let (key, tenant) =
            (table.key_type.text(row.get(1)?).ok_or_else(unreadable)?, row.get::<String>(2)?);
        let tenant = Some(tenant.as_str()).filter(|name| !name.is_empty());
        Ok((Subject::new(projection.aggregate(), key).within(tenant), row.get(0)?))
    };
    rows.into_iter().map(read).collect()
}
