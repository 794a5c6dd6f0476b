//! The aggregate, and the table that it has always had.

use ladework_model::TransitionError;
use ladework_model::prelude::*;
use ladework_store::{CellType, Schema, table};
use uuid::Uuid;

#[value]
pub struct TicketKey(Uuid);

#[value(normalize(collapse_spaces), chars = 1..=200)]
pub struct Title(String);

/// From 1, whenever, to 3, at once.
#[value(copy, range = 1..=3)]
pub struct Urgency(u8);

status! {
    pub enum TicketStatus {
        start Open;
        close: Open => Closed,
        reopen: Closed => Open,
    }
}

#[aggregate(key = TicketKey)]
pub struct Ticket {
    id: Id<Ticket>,
    author_id: Uuid,
    title: Title,
    urgency: Urgency,
    status: State<TicketStatus>,
    events: Events,
}

#[event]
pub struct TicketClosed {
    ticket_id: Id<Ticket>,
    title: Title,
}

impl Ticket {
    pub fn open(id: Id<Self>, author_id: Uuid, title: Title, urgency: Urgency) -> Self {
        Self { id, author_id, title, urgency, status: State::start(), events: Events::default() }
    }

    pub fn close(&mut self) -> Result<(), TransitionError<TicketStatus>> {
        self.status.close()?;
        self.events.record(TicketClosed::new(self.id.clone(), self.title.clone()));
        Ok(())
    }

    pub fn reopen(&mut self) -> Result<(), TransitionError<TicketStatus>> {
        self.status.reopen()
    }
}

pub fn schema() -> Schema {
    let tickets = table! { Ticket in "tickets" { id: key, author_id: column.uuid(), .. } };
    Schema::new("desk").shared().migrated_elsewhere().table(tickets.key_type(CellType::Uuid))
}
