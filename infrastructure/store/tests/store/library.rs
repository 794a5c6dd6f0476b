//! A small domain with a field for every cast. It knows no column.

use std::net::IpAddr;

use chrono::{DateTime, Utc};
use ladework_bus::{Bus, Handle, Outcome, Registry, UnitOfWork, command};
use ladework_model::{Events, Id, Violation, aggregate, event, status, value};
use ladework_store::Database;

#[value(chars = 1..=20)]
pub(crate) struct Code(String);

#[value(secret, chars = 4..=12)]
pub(crate) struct Pin(String);

#[value]
pub(crate) enum Currency {
    Eur,
    Usd,
}

#[value]
pub(crate) struct Fee {
    #[rule(range = 0..)]
    cents: i64,
    #[copy]
    currency: Currency,
}

#[value]
pub(crate) struct Deposit {
    fee: Fee,
    #[rule(chars = 1..=30)]
    reason: Option<String>,
}

/// Every part may be empty.
#[value]
pub(crate) struct Contact {
    phone: Option<String>,
    room: Option<u8>,
}

#[value(output(rename = camel))]
pub(crate) struct Reminders {
    by_mail: bool,
    #[rule(range = 1..=30)]
    days_ahead: u8,
}

#[value(tag = "kind")]
pub(crate) enum Card {
    Plastic { code: Code },
    Guest { days: u8 },
    Staff,
}

#[value]
pub(crate) struct Loan {
    book: Code,
    #[rule(range = 1..=90)]
    days: u8,
    locker: Option<Pin>,
}

status! {
    pub(crate) enum Standing {
        start Applied;
        admit: Applied => Active,
        suspend: Active => Suspended,
        leave: Active | Suspended => Left,
    }
}

#[aggregate(key = Code)]
pub(crate) struct Branch {
    id: Id<Branch>,
    events: Events,
}

#[aggregate(key = Code, check = Self::borrows_within_limit)]
pub(crate) struct Member {
    id: Id<Member>,
    name: String,
    nickname: Option<Code>,
    #[copy]
    standing: Standing,
    dues: Fee,
    deposit: Option<Deposit>,
    contact: Option<Contact>,
    reminders: Reminders,
    interests: Vec<Code>,
    card: Option<Card>,
    pin: Option<Pin>,
    verified_at: Option<DateTime<Utc>>,
    is_verified: bool,
    terminal: Option<IpAddr>,
    loans: Vec<Loan>,
    branches: Vec<Id<Branch>>,
    events: Events,
}

pub(crate) const MOST_LOANS: usize = 5;

impl Member {
    fn borrows_within_limit(&self) -> Result<(), Violation> {
        if self.loans.len() > MOST_LOANS {
            return Err(Violation::new("too_many", "must be at most five").at("loans"));
        }
        Ok(())
    }
}

#[event]
pub(crate) struct PinChosen {
    pin: Pin,
}

/// Replies with the PIN, so that a reply holds a secret too.
#[command(subject = member_id, reply = Pin, output(rename = camel))]
pub(crate) struct ChoosePin {
    member_id: Id<Member>,
    pin: Pin,
}

pub(crate) struct Library;

impl Handle<ChoosePin> for Library {
    async fn handle(&self, command: &ChoosePin, work: &mut UnitOfWork) -> Outcome<Pin> {
        let member = work.load(command.member_id()).await?;
        member.pin = Some(command.pin().clone());
        member.events.record(PinChosen::new(command.pin().clone()));
        Ok(command.pin().clone())
    }
}

pub(crate) fn bus(database: &Database) -> Bus<Library> {
    let registry = Registry::standard().command::<ChoosePin>().event::<PinChosen>();
    Bus::new(Library, registry, database.clone()).unwrap()
}

pub(crate) fn code(text: &str) -> Code {
    Code::new(text).unwrap()
}

pub(crate) fn pin(text: &str) -> Pin {
    Pin::new(text).unwrap()
}

pub(crate) fn id(key: &str) -> Id<Member> {
    Id::new(code(key))
}

pub(crate) fn loan(book: &str) -> Loan {
    Loan::new(code(book), 14, None).unwrap()
}

/// A member with as little as possible, and whatever `change` adds.
pub(crate) fn member(key: &str, change: impl FnOnce(&mut MemberParts)) -> Member {
    let mut parts = MemberParts {
        id: id(key),
        name: "Reader".to_owned(),
        nickname: None,
        standing: Standing::Applied,
        dues: Fee::new(1200, Currency::Eur).unwrap(),
        deposit: None,
        contact: None,
        reminders: Reminders::new(true, 3).unwrap(),
        interests: Vec::new(),
        card: None,
        pin: None,
        verified_at: None,
        is_verified: false,
        terminal: None,
        loans: Vec::new(),
        branches: Vec::new(),
    };
    change(&mut parts);
    parts.is_verified = parts.verified_at.is_some();
    ladework_model::Entity::from_parts(parts).unwrap()
}

/// Sets every optional field that holds no secret.
pub(crate) fn in_full(parts: &mut MemberParts) {
    let fee = Fee::new(5000, Currency::Usd).unwrap();
    parts.deposit = Some(Deposit::new(fee, Some("rare books".to_owned())).unwrap());
    parts.contact = Some(Contact::new(None, Some(7)).unwrap());
    parts.interests = vec![code("maps"), code("birds")];
    parts.card = Some(Card::Guest { days: 30 });
    parts.verified_at = DateTime::from_timestamp_micros(1_700_000_000_123_456);
    parts.terminal = "10.0.0.7".parse().ok();
    parts.loans = vec![loan("b2"), loan("b1"), loan("b3")];
    parts.branches = vec![Id::new(code("west")), Id::new(code("east"))];
}
