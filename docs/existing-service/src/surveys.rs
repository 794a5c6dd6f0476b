//! A second context in the same database. It knows the desk's events, and none of its types.

use ladework_bus::prelude::*;
use ladework_bus::{Bus, CloudEvent, Registry};
use ladework_cli::Program;
use ladework_store::{Schema, table};

#[value(chars = 1..=64)]
pub struct TicketNumber(String);

#[aggregate(key = TicketNumber)]
pub struct Survey {
    id: Id<Survey>,
    question: String,
    events: Events,
}

/// Asks how it went.
#[command(subject = ticket_id)]
pub struct PrepareSurvey {
    ticket_id: Id<Survey>,
    title: String,
}

pub struct Surveys {
    question: String,
}

impl Handle<PrepareSurvey> for Surveys {
    async fn handle(&self, command: &PrepareSurvey, work: &mut UnitOfWork) -> Outcome<()> {
        let question = self.question.replace("{}", command.title());
        work.add(Survey { id: command.ticket_id().clone(), question, events: Events::default() })
    }
}

#[derive(clap::Args)]
struct Flags {
    /// What a survey asks, with {} for the ticket's title
    #[arg(long, default_value = "Did we help with {}?")]
    question: String,
}

pub fn program() -> Program<Surveys> {
    const TABLE: &str = "CREATE TABLE surveys (
        id text PRIMARY KEY, version bigint NOT NULL, question text NOT NULL)";
    let surveys = table! { Survey in "surveys" { id: key, .. } };
    let schema = Schema::new("surveys").migration("surveys", TABLE, TABLE).table(surveys);

    Program::with_flags("surveys", "1.0.0", schema, |database, Flags { question }| {
        let registry = Registry::standard().internal::<PrepareSurvey>();
        let registry = registry.receive("desk", "TicketClosed", CloudEvent::data::<PrepareSurvey>);
        Bus::new(Surveys { question }, registry, database.clone())
    })
    .about("Asks how closed tickets went")
}
