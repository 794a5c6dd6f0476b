//! The invoice for a shipped order.

mod error;
mod events;
mod line;
mod status;

use chrono::TimeDelta;
use ladework_model::prelude::*;
use ladework_values::{Currency, Money, MoneyError, Timestamp};

pub use self::error::InvoiceError;
pub use self::events::{InvoiceIssued, InvoiceStatusChanged};
pub use self::line::{InvoiceLine, Label};
pub use self::status::{InvoiceStatus, Standing};
use crate::order::{Order, OrderId, OrderNumber};

/// The identity of an [`Invoice`]. It is the order's number, so no order can have two.
pub type InvoiceId = Id<Invoice>;

/// The bill for one order.
#[aggregate(key = OrderNumber, check = Self::adds_up)]
pub struct Invoice {
    id: Id<Invoice>,
    /// Where it stands.
    #[flatten(status: InvoiceStatus, due_at: Option<Timestamp>)]
    standing: State<Standing>,
    /// The goods at full price, then shipping and tax.
    #[rule(items = 1..)]
    lines: Vec<InvoiceLine>,
    /// All of the order's discounts, as one sum.
    discount: Money,
    /// The lines less the discount.
    total: Money,
    /// When it was drawn up.
    issued_at: Timestamp,
    events: Events,
}

impl Invoice {
    /// How long after it is sent an invoice falls due.
    pub const PAYMENT_TERM: TimeDelta = TimeDelta::days(30);

    /// The identity that this order's invoice has, or will have.
    pub fn id_for(order_id: &OrderId) -> InvoiceId {
        Id::new(order_id.key().clone())
    }

    /// Draws up the draft for an order that has shipped. Its total is the order's.
    pub fn issue(order: &Order, issued_at: Timestamp) -> Result<Self, InvoiceError> {
        if !order.status().has_shipped() {
            return Err(InvoiceError::NotShipped(order.id().clone(), order.status()));
        }
        let (lines, total) = (InvoiceLine::all_for(order)?, order.total());
        let discount = sum(total.currency(), &lines)?.checked_sub(total)?;
        let mut events = Events::default();
        events.record(InvoiceIssued::new(order.id().clone(), total, issued_at));
        let (id, standing) = (Self::id_for(order.id()), State::start());
        Ok(Self { id, standing, lines, discount, total, issued_at, events })
    }

    /// The order that it bills.
    pub fn order_id(&self) -> OrderId {
        Id::new(self.id.key().clone())
    }

    /// Moves to a status that the table allows. Sending it starts the payment term, and it cannot be
    /// overdue until that has passed.
    pub fn change_status(&mut self, to: InvoiceStatus, at: Timestamp) -> Result<(), InvoiceError> {
        let from = self.status();
        let due_at = at.checked_add(Self::PAYMENT_TERM).unwrap_or(Timestamp::MAX);
        let moved = match to {
            InvoiceStatus::Sent => self.standing.send(due_at),
            InvoiceStatus::Paid => self.standing.pay(),
            InvoiceStatus::Overdue => self.standing.mark_overdue(at),
            InvoiceStatus::Void => self.standing.void(),
            InvoiceStatus::WriteOff => self.standing.write_off(),
            // Nothing leads back there, which the table puts into words.
            InvoiceStatus::Draft => from.transition_to(to).map(drop),
        };
        moved.map_err(|error| error.about(&self.id))?;
        self.events.record(InvoiceStatusChanged::new(self.order_id(), from, to, at));
        Ok(())
    }

    /// Whether it is sent, unpaid and past its term, and so ought to be marked overdue.
    pub fn is_late(&self, now: Timestamp) -> bool {
        self.status() == InvoiceStatus::Sent && self.due_at().is_some_and(|due_at| due_at < now)
    }

    fn adds_up(&self) -> Result<(), Violations> {
        let expected = sum(self.total.currency(), &self.lines)?.checked_sub(self.discount)?;
        if self.total == expected {
            return Ok(());
        }
        let message = format!("is {}, but the lines less the discount are {expected}", self.total);
        Err(Violation::new("wrong_total", message).at("/total").into())
    }
}

fn sum(currency: Currency, lines: &[InvoiceLine]) -> Result<Money, MoneyError> {
    lines.iter().try_fold(Money::zero(currency), |sum, line| sum.checked_add(line.total()?))
}
