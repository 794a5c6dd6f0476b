//! The messages that behave.

use ladework_bus::{Answer, Failure, Handle, Json, Outcome, Registry, UnitOfWork, View};
use ladework_bus::{command, query};
use ladework_model::Id;

use super::{Figures, Misbehave, Tally};

/// The context.
#[derive(Debug)]
pub struct Tallies;

impl Tallies {
    /// Every message but [`Novel`].
    pub fn registry() -> Registry<Self> {
        Registry::standard()
            .command::<Open>()
            .command::<Add>()
            .command::<AddBy>()
            .command::<Label>()
            .command::<Transfer>()
            .command::<Echo>()
            .command::<Misbehave>()
            .query::<Read>()
    }
}

/// Adds a tally without looking whether it exists.
#[command(subject = tally)]
pub struct Open {
    tally: Id<Tally>,
}

impl Handle<Open> for Tallies {
    async fn handle(&self, command: &Open, work: &mut UnitOfWork) -> Outcome<()> {
        work.add(Tally::new(command.tally().clone()))
    }
}

/// Adds a step, and replies with the count.
#[command(subject = tally, reply = i64)]
pub struct Add {
    tally: Id<Tally>,
    step: u32,
    /// It is rejected if the count has reached this.
    below: Option<i64>,
}

impl Handle<Add> for Tallies {
    async fn handle(&self, command: &Add, work: &mut UnitOfWork) -> Outcome<i64> {
        let tally = Tally::get(command.tally(), work).await?;
        if command.below().is_some_and(|limit| tally.figures().count() >= limit) {
            return Err(Failure::rejected("full", "the tally is full"));
        }
        tally.add(command.step());
        Ok(tally.figures().count())
    }
}

/// Adds a step. Version 1 called it `n`, and version 2 counted it in tens.
#[command(subject = tally, version = 3, upcast = upcast_add_by)]
pub struct AddBy {
    tally: Id<Tally>,
    step: u32,
}

fn upcast_add_by(from: u32, payload: &mut Json) -> Result<(), String> {
    payload["step"] = match from {
        1 => payload["n"].take(),
        _ => (payload["step"].as_u64().ok_or("the step is missing")? * 10).into(),
    };
    Ok(())
}

impl Handle<AddBy> for Tallies {
    async fn handle(&self, command: &AddBy, work: &mut UnitOfWork) -> Outcome<()> {
        Tally::get(command.tally(), work).await?.add(command.step());
        Ok(())
    }
}

/// Sets the unique label. The database itself refuses the label `refused`.
#[command(subject = tally)]
pub struct Label {
    tally: Id<Tally>,
    label: String,
}

impl Handle<Label> for Tallies {
    async fn handle(&self, command: &Label, work: &mut UnitOfWork) -> Outcome<()> {
        Tally::get(command.tally(), work).await?.relabel(command.label());
        Ok(())
    }
}

/// Adds a step to two tallies in one commit.
#[command(subject = from)]
pub struct Transfer {
    from: Id<Tally>,
    to: Id<Tally>,
}

impl Handle<Transfer> for Tallies {
    async fn handle(&self, command: &Transfer, work: &mut UnitOfWork) -> Outcome<()> {
        Tally::get(command.from(), work).await?.add(1);
        Tally::get(command.to(), work).await?.add(1);
        Ok(())
    }
}

/// Adds a step, and enqueues the same step for another tally.
#[command(subject = tally)]
pub struct Echo {
    tally: Id<Tally>,
    to: Id<Tally>,
    step: u32,
}

impl Handle<Echo> for Tallies {
    async fn handle(&self, command: &Echo, work: &mut UnitOfWork) -> Outcome<()> {
        Tally::get(command.tally(), work).await?.add(command.step());
        work.enqueue(Add::new(command.to().clone(), command.step(), None));
        Ok(())
    }
}

/// Adds a step. Only a newer worker knows it.
#[command(subject = tally)]
pub struct Novel {
    tally: Id<Tally>,
    step: u32,
}

impl Handle<Novel> for Tallies {
    async fn handle(&self, command: &Novel, work: &mut UnitOfWork) -> Outcome<()> {
        Tally::get(command.tally(), work).await?.add(command.step());
        Ok(())
    }
}

/// A tally's figures. One that does not exist has those of no steps.
#[query(reply = Figures)]
pub struct Read {
    tally: Id<Tally>,
}

impl Answer<Read> for Tallies {
    async fn answer(&self, query: &Read, view: &View) -> Outcome<Figures> {
        Ok(view.find(query.tally()).await?.map(|tally| tally.figures()).unwrap_or_default())
    }
}
