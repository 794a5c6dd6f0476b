use std::time::Duration;

use ladework_bus::prelude::*;

use super::{Bug, Show, Theatre, seats_booked};

#[value(normalize(trim, uppercase), chars = 1..=20)]
pub(crate) struct BookingCode(String);

status! {
    pub(crate) enum BookingStatus {
        start Held;
        pay: Held => Charging,
        confirm: Charging => Paid,
        cancel: Held | Charging | Paid => Cancelled,
    }
}

#[aggregate(key = BookingCode)]
pub(crate) struct Booking {
    id: Id<Booking>,
    show: Id<Show>,
    progress: State<BookingStatus>,
    cents: u32,
    for_artist: u32,
    for_house: u32,
    has_begun_paying: bool,
    has_expired: bool,
    events: Events,
}

impl Booking {
    pub(crate) fn is_cancelled(&self) -> bool {
        self.progress.status() == BookingStatus::Cancelled
    }
}

/// Holds a seat for a quarter of an hour, and replies with its number.
#[command(subject = booking, reply = u32)]
pub(crate) struct Reserve {
    booking: Id<Booking>,
    show: Id<Show>,
}

impl Handle<Reserve> for Theatre {
    async fn handle(&self, command: &Reserve, work: &mut UnitOfWork) -> Outcome<u32> {
        let (id, tenant) = (command.booking(), work.caller().tenant().map(str::to_owned));
        let drawn = self.has(Bug::DrawsANumberBeforeRejecting).then(|| {
            *self
                .numbers
                .lock()
                .unwrap()
                .entry(tenant.clone())
                .and_modify(|it| *it += 1)
                .or_insert(1)
        });
        let show = work.load(command.show()).await?;
        if !self.has(Bug::CountsSeatsInAList) {
            show.take_seat()?;
        } else if seats_booked(&self.lists.of(tenant.as_deref()), show) >= show.seats().into() {
            return Err(Failure::rejected("sold_out", "the show is sold out"));
        }
        let (cents, number) = (show.price().get(), drawn.unwrap_or(show.taken().into()));
        let for_artist = cents * 2 / 5;
        work.add(Booking {
            id: id.clone(),
            show: command.show().clone(),
            progress: State::start(),
            cents,
            for_artist,
            for_house: if self.has(Bug::RoundsBothSharesDown) {
                cents * 3 / 5
            } else {
                cents - for_artist
            },
            has_begun_paying: false,
            has_expired: false,
            events: Events::default(),
        })?;
        let until = work.now() + Duration::from_mins(15);
        work.set_timer(format!("hold {id}"), ExpireHold::new(id.clone()), until);
        Ok(number)
    }
}

#[command(subject = booking)]
pub(crate) struct ExpireHold {
    booking: Id<Booking>,
}

impl Handle<ExpireHold> for Theatre {
    async fn handle(&self, command: &ExpireHold, work: &mut UnitOfWork) -> Outcome<()> {
        work.load(command.booking()).await?.has_expired = true;
        cancel(command.booking(), work).await
    }
}

#[command(subject = booking)]
pub(crate) struct Pay {
    booking: Id<Booking>,
}

impl Handle<Pay> for Theatre {
    async fn handle(&self, command: &Pay, work: &mut UnitOfWork) -> Outcome<()> {
        let (id, booking) = (command.booking(), work.load(command.booking()).await?);
        booking.progress.pay()?;
        booking.has_begun_paying = true;
        let held = if self.has(Bug::CancelsTheWrongTimer) {
            booking.show.to_string()
        } else {
            id.to_string()
        };
        work.cancel_timer(format!("hold {held}"));
        work.call(Charge::new(id.clone()));
        Ok(())
    }
}

#[command(subject = booking)]
pub(crate) struct Cancel {
    booking: Id<Booking>,
}

impl Handle<Cancel> for Theatre {
    async fn handle(&self, command: &Cancel, work: &mut UnitOfWork) -> Outcome<()> {
        cancel(command.booking(), work).await
    }
}

async fn cancel(id: &Id<Booking>, work: &mut UnitOfWork) -> Outcome<()> {
    let booking = work.load(id).await?;
    let (show, was_paid) = (booking.show.clone(), booking.progress.status() == BookingStatus::Paid);
    booking.progress.cancel()?;
    work.load(&show).await?.free_seat();
    work.cancel_timer(format!("hold {id}"));
    if was_paid {
        work.call(Refund::new(id.clone()));
    }
    Ok(())
}

#[call(subject = booking)]
pub(crate) struct Charge {
    booking: Id<Booking>,
}

impl Perform<Charge> for Theatre {
    async fn perform(&self, _: &Charge, _: &Attempt) -> Outcome<()> {
        Ok(())
    }
}

impl Handle<Answered<Charge>> for Theatre {
    async fn handle(&self, answer: &Answered<Charge>, work: &mut UnitOfWork) -> Outcome<()> {
        let (id, booking) = (answer.call().booking(), work.load(answer.call().booking()).await?);
        match (answer.result(), booking.is_cancelled()) {
            (CallResult::Done(()), false) => booking.progress.confirm()?,
            (CallResult::Done(()), true) if !self.has(Bug::KeepsTheMoneyOfACancelledBooking) => {
                work.call(Refund::new(id.clone()));
            }
            (CallResult::Unknown(_), _) => work.call_with_key(answer.call().clone(), answer.key()),
            (CallResult::Refused(_), false) => cancel(id, work).await?,
            (_, true) => {}
        }
        Ok(())
    }
}

#[call(subject = booking)]
pub(crate) struct Refund {
    booking: Id<Booking>,
}

impl Perform<Refund> for Theatre {
    async fn perform(&self, _: &Refund, _: &Attempt) -> Outcome<()> {
        Ok(())
    }
}

impl Handle<Answered<Refund>> for Theatre {
    async fn handle(&self, answer: &Answered<Refund>, work: &mut UnitOfWork) -> Outcome<()> {
        match answer.result() {
            CallResult::Done(()) => {}
            _ if self.has(Bug::RefundsAgainUnderANewKey) => work.call(answer.call().clone()),
            _ => work.call_with_key(answer.call().clone(), answer.key()),
        }
        Ok(())
    }
}
