//! Loading, committing and enqueueing.

use async_trait::async_trait;
use foldhash::HashMap;
use ladework_bus::ports::{Change, Commit, CommitError, Envelope, KeyHolder, Loaded};
use ladework_bus::ports::{RecordedEvent, Repository, Store};
use ladework_bus::{Fault, Problem, Subject};
use ladework_model::Sealer;

use crate::driver::{Read, list};
use crate::load::Loader;
use crate::write::{AggregateStatements, Miss, Refusal, Staged};
use crate::{Database, Error};

#[async_trait]
impl Repository for Database {
    async fn load(&self, aggregate: &str, keys: &[&str]) -> Result<Vec<Loaded>, Fault> {
        Ok(self.mapped(aggregate)?.0.load(self, keys).await?)
    }

    async fn history(&self, subject: &Subject) -> Result<Vec<RecordedEvent>, Fault> {
        Ok(self.events("WHERE subject = $1 ORDER BY position", subject.as_str().into()).await?)
    }

    fn sealer(&self) -> &dyn Sealer {
        &self.0.keys
    }
}

#[async_trait]
impl Store for Database {
    async fn commit(&self, commit: &Commit) -> Result<(), CommitError> {
        let staged = self.stage(commit)?;
        self.0.driver.write(staged).await.map_err(|refusal| explain(refusal, &commit.changes))
    }

    async fn enqueue(&self, commands: Vec<Envelope>) -> Result<Vec<Option<KeyHolder>>, Fault> {
        let keys: Vec<_> = commands.iter().filter_map(|command| command.key.as_deref()).collect();
        // Goes round again only when someone else took one of the keys since they were read.
        loop {
            let mut holders = self.key_holders(&keys).await?;
            let mut staged = Staged::default();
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
                return Ok(outcomes);
            }
            match self.0.driver.write(staged).await {
                Ok(()) => return Ok(outcomes),
                Err(Refusal::Missed(..) | Refusal::Failed(Error::Contended(_), _)) => {}
                Err(Refusal::Failed(error, _)) => return Err(error.into()),
            }
        }
    }

    async fn key_holder(&self, key: &str) -> Result<Option<KeyHolder>, Fault> {
        Ok(self.key_holders(&[key]).await?.remove(key))
    }
}

impl Database {
    fn mapped(&self, aggregate: &str) -> Result<&(Loader, AggregateStatements), Fault> {
        self.0.aggregates.get(aggregate).ok_or_else(|| {
            Fault::new(format_args!(
                "the aggregate {aggregate} has no table; add one to the schema"
            ))
        })
    }

    fn stage(&self, commit: &Commit) -> Result<Staged, Fault> {
        let (toolkit, mut staged) = (&self.0.toolkit, Staged::for_worker(commit.worker));
        staged.of_change(usize::MAX);
        commit.receipts.iter().for_each(|receipt| toolkit.receipt(receipt, &mut staged));
        commit.hold.iter().for_each(|hold| toolkit.hold(hold, &mut staged));
        commit.events.iter().for_each(|event| toolkit.event(event, &mut staged));
        commit.follow_ups.iter().for_each(|command| toolkit.enqueue(command, &mut staged));
        for (index, change) in commit.changes.iter().enumerate() {
            staged.of_change(index);
            let statements = &self.mapped(change.subject.kind())?.1;
            statements.stage(change, &self.0.keys, &mut staged).map_err(Fault::new)?;
        }
        Ok(staged)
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

fn explain(refusal: Refusal, changes: &[Change]) -> CommitError {
    match refusal {
        Refusal::Missed(Miss::Fenced, _) => CommitError::Fenced,
        Refusal::Missed(Miss::KeyTaken, _) => CommitError::KeyTaken,
        Refusal::Missed(Miss::Exists, index) if changes.get(index).is_some_and(|it| it.blind) => {
            CommitError::Taken(Problem::already_exists(&changes[index].subject))
        }
        Refusal::Missed(..) | Refusal::Failed(Error::Contended(_), _) => CommitError::Conflict,
        Refusal::Failed(Error::Unique(columns), index) if index < changes.len() => {
            let detail =
                format!("another {} has the same {columns}", changes[index].subject.kind());
            CommitError::Taken(Problem::new("already_exists", detail))
        }
        Refusal::Failed(error, _) => CommitError::Fault(error.into()),
    }
}
