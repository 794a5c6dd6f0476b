//! What can be done with a ticket.

use ladework_bus::prelude::*;
use ladework_bus::{Bus, DuplicateName, Registry, policy};
use ladework_store::Database;

use crate::ticket::{Ticket, TicketStatus, Title, Urgency};

pub struct Desk;

pub fn bus(database: &Database) -> Result<Bus<Desk>, DuplicateName> {
    let own_tickets = policy!(Ticket: author_id == "user")
        .opens::<OpenTicket>()
        .opens::<CloseTicket>()
        .opens::<ReopenTicket>()
        .opens::<GetTicket>();
    let registry = Registry::standard()
        .command::<OpenTicket>()
        .command::<CloseTicket>()
        .command::<ReopenTicket>()
        .query::<GetTicket>()
        .policy(own_tickets);
    Bus::new(Desk, registry, database.clone())
}

/// Asks for help.
#[command(subject = ticket_id, reply = TicketView)]
pub struct OpenTicket {
    ticket_id: Id<Ticket>,
    title: Title,
    #[input(default = 1)]
    urgency: Urgency,
}

impl Handle<OpenTicket> for Desk {
    async fn handle(&self, command: &OpenTicket, work: &mut UnitOfWork) -> Outcome<TicketView> {
        let author = work.caller().claim("user").and_then(|id| id.parse().ok());
        let author = author.ok_or_else(|| Failure::rejected("forbidden", "only a user can ask"))?;
        let (id, title) = (command.ticket_id().clone(), command.title().clone());
        let ticket = Ticket::open(id, author, title, command.urgency());
        let view = TicketView::try_from(&ticket)?;
        work.add(ticket).map(|()| view)
    }
}

/// Says that the matter is settled.
#[command(subject = ticket_id)]
pub struct CloseTicket {
    ticket_id: Id<Ticket>,
}

impl Handle<CloseTicket> for Desk {
    async fn handle(&self, command: &CloseTicket, work: &mut UnitOfWork) -> Outcome<()> {
        Ok(work.load(command.ticket_id()).await?.close()?)
    }
}

/// Says that it is not settled after all.
#[command(subject = ticket_id)]
pub struct ReopenTicket {
    ticket_id: Id<Ticket>,
}

impl Handle<ReopenTicket> for Desk {
    async fn handle(&self, command: &ReopenTicket, work: &mut UnitOfWork) -> Outcome<()> {
        Ok(work.load(command.ticket_id()).await?.reopen()?)
    }
}

/// Looks one up.
#[query(reply = TicketView)]
pub struct GetTicket {
    ticket_id: Id<Ticket>,
}

#[dto(from = Ticket)]
pub struct TicketView {
    title: Title,
    urgency: Urgency,
    #[from(status.status)]
    status: TicketStatus,
}

impl Answer<GetTicket> for Desk {
    async fn answer(&self, query: &GetTicket, view: &View) -> Outcome<TicketView> {
        Ok(TicketView::try_from(&view.load(query.ticket_id()).await?)?)
    }
}
