//! The domain and the use cases.

use std::time::Duration;

use ladework_bus::middleware::{Authorize, Call, Handled, Next, RetryOnConflict, Timeout, Trace};
use ladework_bus::{Answer, Failure, Handle, Outcome, Registry, UnitOfWork, View, command, query};
use ladework_model::{Events, Id, Patch, Violation, aggregate, dto, event, status, value};
use ladework_values::{EmailAddress, Money, Timestamp};

#[value(normalize(trim, uppercase), pattern = "^B[0-9]{1,6}$", ordered, example = "B1")]
pub(crate) struct Reference(String);

#[value(secret, chars = 6..=20)]
pub(crate) struct Passport(String);

#[value(check = Self::supervised, output(computed(people: u16)))]
pub(crate) struct Party {
    #[rule(range = 0..=6)]
    adults: u8,
    #[rule(range = 0..=6)]
    #[input(default)]
    children: u8,
}

impl Party {
    fn supervised(&self) -> Result<(), Violation> {
        match self.adults() {
            0 => Err(Violation::new("no_adult", "must include an adult").at("/adults")),
            _ => Ok(()),
        }
    }

    fn people(&self) -> u16 {
        u16::from(self.adults()) + u16::from(self.children())
    }
}

#[value]
pub(crate) enum Extra {
    Breakfast,
    #[input(alias = "garage")]
    Parking,
}

#[value(tag = "by")]
pub(crate) enum Deposit {
    Transfer { amount: Money },
    Waived,
}

status! {
    pub(crate) enum BookingStatus {
        start Held;
        confirm: Held => Confirmed,
        check_in: Confirmed => CheckedIn if has_room(free: u8),
        cancel: Held | Confirmed => Cancelled,
    }
}

fn has_room(free: u8) -> Result<(), &'static str> {
    if free > 0 { Ok(()) } else { Err("no room is free") }
}

#[aggregate(key = Reference)]
pub(crate) struct Booking {
    id: Id<Booking>,
    #[copy]
    status: BookingStatus,
    party: Party,
    #[rule(items = 0..=2, unique)]
    extras: Vec<Extra>,
    deposit: Deposit,
    email: Option<EmailAddress>,
    passport: Option<Passport>,
    wishes: Vec<String>,
    events: Events,
}

#[event(name = "BookingHeld", version = 2)]
pub(crate) struct Held {
    booking_id: Id<Booking>,
}

#[command(subject = booking_id, reply = u16, priority = 5)]
pub(crate) struct Book {
    booking_id: Id<Booking>,
    party: Party,
    #[input(default)]
    #[rule(items = 0..=2, unique)]
    extras: Vec<Extra>,
    passport: Option<Passport>,
    #[copy]
    #[input(default = now)]
    booked_at: Timestamp,
}

#[command(subject = booking_id)]
pub(crate) struct Confirm {
    booking_id: Id<Booking>,
}

#[command(subject = booking_id)]
pub(crate) struct Amend {
    booking_id: Id<Booking>,
    email: Patch<EmailAddress>,
}

#[query(reply = BookingView)]
pub(crate) struct GetBooking {
    booking_id: Id<Booking>,
}

#[dto(output(rename = camel))]
pub(crate) struct BookingView {
    #[copy]
    status: BookingStatus,
    contact_email: Option<EmailAddress>,
    event_count: u64,
}

pub(crate) struct Hotel;

impl Handle<Book> for Hotel {
    async fn handle(&self, command: &Book, work: &mut UnitOfWork) -> Outcome<u16> {
        if command.party().people() > 8 {
            return Err(Failure::rejected("too_many", "no room sleeps more than 8"));
        }
        let mut events = Events::default();
        events.record(Held::new(command.booking_id().clone()));
        work.add(Booking {
            id: command.booking_id().clone(),
            status: BookingStatus::default(),
            party: command.party().clone(),
            extras: command.extras().to_vec(),
            deposit: Deposit::Transfer { amount: Money::parse("50", "EUR".parse()?)? },
            email: None,
            passport: command.passport().cloned(),
            wishes: vec!["quiet".to_owned()],
            events,
        })?;
        Ok(command.party().people())
    }
}

impl Handle<Confirm> for Hotel {
    async fn handle(&self, command: &Confirm, work: &mut UnitOfWork) -> Outcome<()> {
        let booking = work.load(command.booking_id()).await?;
        booking.status = booking.status.confirm().map_err(|error| error.about(&booking.id))?;
        Ok(())
    }
}

impl Handle<Amend> for Hotel {
    async fn handle(&self, command: &Amend, work: &mut UnitOfWork) -> Outcome<()> {
        if let Some(booking) = work.find(command.booking_id()).await? {
            command.email().map(Clone::clone).apply_to(&mut booking.email);
        }
        Ok(())
    }
}

impl Answer<GetBooking> for Hotel {
    async fn answer(&self, query: &GetBooking, view: &View) -> Outcome<BookingView> {
        let booking = view.load(query.booking_id()).await?;
        Ok(BookingView::builder()
            .status(booking.status())
            .maybe_contact_email(booking.email().cloned())
            .event_count(view.history(query.booking_id()).await?.len() as u64)
            .build())
    }
}

async fn keep_b13_free(call: Call<'_>, next: Next<'_>) -> Outcome<Handled> {
    match call.message::<Book>() {
        Some(book) if book.booking_id().key().as_str() == "B13" => {
            Err(Failure::rejected("unlucky", format!("{} refuses 13", call.name())))
        }
        _ => next.run().await,
    }
}

pub(crate) fn registry() -> Registry<Hotel> {
    Registry::empty()
        .middleware(Trace)
        .middleware(RetryOnConflict::times(3))
        .middleware(Timeout::after(Duration::from_mins(3)).except::<Book>(Duration::from_mins(4)))
        .middleware(Authorize::new(|call| call.caller().name() != Some("stranger")))
        .middleware(keep_b13_free)
        .command::<Book>()
        .command::<Confirm>()
        .command::<Amend>()
        .query::<GetBooking>()
        .event::<Held>()
        .status::<BookingStatus>()
        .subscribe(|held: &Held, next| {
            next.enqueue(Confirm::new(held.booking_id().clone()));
            Ok(())
        })
}

pub(crate) fn book(reference: &str) -> Book {
    Book::builder()
        .booking_id(reference.parse().unwrap())
        .party(Party::new(2, 1).unwrap())
        .extras(vec![Extra::Breakfast, Extra::Parking])
        .passport(Passport::new("X1234567").unwrap())
        .booked_at("2025-03-10T09:00:00Z".parse().unwrap())
        .build()
        .unwrap()
}
