//! A message whose sender waits for the answer.

use chrono::{DateTime, Utc};
use uuid::Uuid;

use super::{Executor, Setback, Typed};
use crate::erased::{AnyData, CommandRoute, QueryRoute};
use crate::middleware::{Call, Purpose, run_through};
use crate::ports::{Commit, Ending, Envelope, Receipt};
use crate::{Caller, Failure, Fault, Outcome, UnitOfWork, View};

impl Executor {
    /// Runs a command that is in no queue, and commits it as done or as rejected.
    pub(crate) async fn run_alone(
        &self,
        route: &CommandRoute,
        command: &dyn AnyData,
        envelope: &Envelope,
        now: DateTime<Utc>,
    ) -> Result<Outcome<Typed>, Setback> {
        let mut work = UnitOfWork::new(self.repository.clone());
        let (mut commit, ending, typed) =
            self.run_typed(route, command, envelope, &mut work, now).await?;
        if let Ending::Rejected(problem) = &ending {
            // A caller who may not write must not be able to fill the ledger either.
            if problem.code() == "forbidden" {
                return Ok(ending.outcome(typed));
            }
            // A single read was true when it was made, and the rejection can be dated to then.
            if commit.changes.len() + commit.absent.len() + commit.missed.len() == 1 {
                commit = Commit::default();
            }
        }
        let envelope = envelope.clone();
        commit.receipts.push(Receipt { position: None, envelope, ending, errors: Vec::new() });
        Ok(self.commit_alone(commit).await?.ending.outcome(typed))
    }

    pub(crate) fn view(&self, caller: &Caller, now: DateTime<Utc>) -> View {
        let (repository, catalog) = (self.repository.clone(), self.catalog.clone());
        View { repository, catalog, now, id: Uuid::now_v7(), caller: caller.clone() }
    }

    /// Runs a query through the middleware and its handler.
    pub(crate) async fn answer(
        &self,
        route: &QueryRoute,
        query: &dyn AnyData,
        caller: &Caller,
        now: DateTime<Utc>,
    ) -> Outcome<Box<dyn AnyData>> {
        self.admit(route.name, caller)?;
        let view = self.view(caller, now);
        let (name, purpose) = (route.name, Purpose::Ask);
        let call = Call { name, purpose, message: query, caller, envelope: None };
        let mut reply = None;
        run_through(&self.catalog.middleware, call, async {
            reply = Some((route.answer)(&*self.context, query, &view).await?);
            Ok(())
        })
        .await?;
        reply.ok_or_else(|| call.skipped())
    }
}

impl Ending {
    /// What the sender is told.
    pub(crate) fn outcome(self, typed: Option<Typed>) -> Outcome<Typed> {
        match self {
            Self::Rejected(problem) => Err(Failure::Rejected(problem)),
            Self::Done(_) | Self::Dead => typed.ok_or_else(|| Fault::new("it has no reply").into()),
        }
    }
}
