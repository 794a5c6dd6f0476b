//! Loading, committing and enqueueing.

use std::sync::Arc;

use async_trait::async_trait;
use foldhash::HashMap;
use ladework_bus::ports::{Capability, Commit, CommitError, Envelope, KeyHolder, Loaded};
use ladework_bus::ports::{Entry, Lookup, Projection, Selection, Snapshot, Span};
use ladework_bus::ports::{Ledger, RecordedEvent, Refused, Repository, Store};
use ladework_bus::{Fault, Subject, Tenant};
use ladework_model::Sealer;

use super::books::Books;
use crate::driver::{Read, list};
use crate::load::Loader;
use crate::write::{AggregateStatements, OF_LIVING, Refusal, Staged};
use crate::{Database, Error};

#[async_trait]
impl Repository for Database {
    async fn load(&self, aggregate: &str, keys: &[&str]) -> Result<Vec<Loaded>, Fault> {
        let subjects: Vec<_> = keys.iter().map(|key| Subject::new(aggregate, key)).collect();
        self.load_subjects(aggregate, &subjects.iter().collect::<Vec<_>>()).await
    }

    async fn load_subjects(&self, kind: &str, subjects: &[&Subject]) -> Result<Vec<Loaded>, Fault> {
        self.require_tenants_for(subjects.iter().find_map(|subject| subject.tenant()))?;
        Ok(self.mapped(kind)?.0.load(self, subjects).await?)
    }

    async fn find_by(&self, lookup: &Lookup) -> Result<Option<(Subject, Snapshot)>, Fault> {
        self.holder(lookup).await
    }

    async fn select(&self, selection: &Selection) -> Result<Vec<Snapshot>, Fault> {
        self.page(selection).await
    }

    async fn projected(&self, projection: &Projection, span: &Span) -> Result<Vec<Entry>, Fault> {
        self.entries(projection, span).await
    }

    async fn history(&self, subject: &Subject) -> Result<Vec<RecordedEvent>, Fault> {
        let which = format!("WHERE subject = $1 AND {OF_LIVING} ORDER BY position");
        Ok(self.events(&which, subject.as_str().into()).await?)
    }

    fn sealer(&self) -> &dyn Sealer {
        &self.0.keys
    }
}

#[async_trait]
impl Store for Database {
    fn supports(&self, capability: Capability) -> bool {
        matches!(
            capability,
            Capability::Calls
                | Capability::Timers
                | Capability::Removal
                | Capability::Erasure
                | Capability::Claims
                | Capability::Subscriptions
        ) || capability == Capability::Tenants && self.0.schema.has_tenants
    }

    async fn commit(&self, commit: &Commit) -> Result<(), CommitError> {
        let committed = self.commit_in_parts(std::slice::from_ref(commit)).await;
        committed.map_err(|refused| match refused.error {
            // A caller that does not know of locks runs the command again, which is right too.
            CommitError::Locked => CommitError::Conflict,
            other => other,
        })
    }

    async fn commit_chain(&self, commits: &[Commit]) -> Result<(), Refused> {
        self.commit_in_parts(commits).await
    }

    async fn enqueue(&self, commands: Vec<Envelope>) -> Result<Vec<Option<KeyHolder>>, Fault> {
        Ok(self.enqueue_after(&commands, |_| {}).await?.unwrap_or_default())
    }

    async fn key_holder(&self, key: &str) -> Result<Option<KeyHolder>, Fault> {
        Ok(self.key_holders(&[key]).await?.remove(key))
    }

    async fn build_projections(&self, projections: &[Projection]) -> Result<bool, Fault> {
        self.tend_projections(projections).await
    }

    async fn tenants(&self) -> Result<Vec<Tenant>, Fault> {
        Ok(self.list_tenants().await?)
    }

    fn ledger_of(&self, tenant: Option<&str>) -> Option<Arc<dyn Ledger>> {
        Some(Arc::new(Books::of(self, tenant)))
    }

    async fn events_after(&self, position: i64, limit: u32) -> Result<Vec<RecordedEvent>, Fault> {
        Ok(self.settled_events(position, limit).await?)
    }

    async fn bookmark(&self, source: &str) -> Result<i64, Fault> {
        Ok(self.bookmark_of(source).await?)
    }

    async fn move_bookmark(
        &self,
        source: &str,
        from: i64,
        to: i64,
        commands: Vec<Envelope>,
    ) -> Result<bool, Fault> {
        let moving = |staged: &mut Staged| self.0.toolkit.move_bookmark(source, from, to, staged);
        Ok(self.enqueue_after(&commands, moving).await?.is_some())
    }
}

impl Database {
    pub(crate) fn mapped(&self, aggregate: &str) -> Result<&(Loader, AggregateStatements), Error> {
        self.0.aggregates.get(aggregate).ok_or_else(|| {
            Error::Statement(format!(
                "the aggregate {aggregate} has no table; add one to the schema"
            ))
        })
    }

    /// Enqueues in one transaction with the rows that `first` stages. `None` if one of those misses.
    async fn enqueue_after(
        &self,
        commands: &[Envelope],
        first: impl Fn(&mut Staged),
    ) -> Result<Option<Vec<Option<KeyHolder>>>, Error> {
        let keys: Vec<_> = commands.iter().filter_map(|command| command.key.as_deref()).collect();
        // Goes round again only after a lock, or if one of the keys was taken since they were read.
        loop {
            let mut holders = self.key_holders(&keys).await?;
            let mut staged = Staged::default();
            first(&mut staged);
            let outcomes = commands.iter().map(|command| {
                if let Some(key) = command.key.as_deref() {
                    if let Some(holder) = holders.get(key) {
                        return Some(holder.clone());
                    }
                    holders.insert(key, KeyHolder::new(command.id, command.fingerprint.clone()));
                }
                self.0.toolkit.enqueue(command, &mut staged);
                None
            });
            let outcomes = outcomes.collect();
            if staged.len() == 0 {
                return Ok(Some(outcomes));
            }
            match self.0.driver.write(staged).await {
                Ok(()) => return Ok(Some(outcomes)),
                Err(Refusal::Fenced) => return Ok(None),
                Err(Refusal::Failed(error, _)) => return Err(error),
                Err(_) => {}
            }
        }
    }

    async fn key_holders<'a>(
        &self,
        keys: &[&'a str],
    ) -> Result<HashMap<&'a str, KeyHolder>, Error> {
        if keys.is_empty() {
            return Ok(HashMap::default());
        }
        let sql = format!(
            "SELECT list.key, command_id, fingerprint FROM {} CROSS JOIN ladework_keys AS held
             WHERE {}",
            self.engine().texts("$1"),
            self.engine().looked_up("held.key", "list.value")
        );
        let read = Read { brief: keys.len() == 1, ..Read::by_index([sql], vec![list(keys)]) };
        let rows = self.read(read).await?.into_iter().flatten();
        rows.map(|row| {
            Ok((keys[row.get::<u32>(0)? as usize], KeyHolder::new(row.get(1)?, row.get(2)?)))
        })
        .collect()
    }
}
