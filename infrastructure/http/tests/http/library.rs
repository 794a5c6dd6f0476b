//! The context that the tests serve.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use ladework_bus::middleware::{Authorize, RetryOnConflict};
use ladework_bus::{Answer, Fault, Handle, Outcome, Registry, UnitOfWork, View, command, query};
use ladework_model::{Events, Id, Patch, aggregate, dto, event, status, value};
use ladework_store::{Engine, Schema, table};
use tokio::sync::Semaphore;

#[value(normalize(trim), chars = 1..=60)]
pub(crate) struct LoanNumber(String);

status! {
    pub(crate) enum LoanStatus {
        start Open;
        close: Open => Closed,
    }
}

#[event]
pub(crate) struct LoanOpened {
    books: Vec<Book>,
}

#[aggregate(key = LoanNumber)]
pub(crate) struct Loan {
    id: Id<Loan>,
    status: LoanStatus,
    days: u32,
    events: Events,
}

#[dto]
pub(crate) struct Book {
    #[rule(chars = 1..=60)]
    title: String,
    #[rule(range = 1..=5)]
    #[input(default = 1)]
    copies: u8,
}

/// Lends books.
///
/// A loan starts at 14 days.
#[command(subject = loan_id, reply = u32)]
pub(crate) struct OpenLoan {
    loan_id: Id<Loan>,
    #[rule(items = 1..=10)]
    books: Vec<Book>,
}

#[command(subject = loan_id, reply = u32)]
pub(crate) struct ExtendLoan {
    loan_id: Id<Loan>,
}

#[command(subject = loan_id)]
pub(crate) struct CloseLoan {
    loan_id: Id<Loan>,
}

/// Faults until the printer is mended.
#[command]
pub(crate) struct PrintNotice {
    #[secret]
    pin: Option<String>,
}

/// Runs until the door is opened.
#[command]
pub(crate) struct WaitAtDoor;

/// Loads a loan, and extends it once the door is opened. It has no subject, so others can overtake it.
#[command]
pub(crate) struct ExtendAtDoor {
    loan_id: Id<Loan>,
}

#[query(reply = u32)]
pub(crate) struct GetDays {
    /// The loan to look at.
    loan_id: Id<Loan>,
}

#[value(tag = "by")]
pub(crate) enum Delivery {
    Post { days: u8 },
    Courier { days: u8 },
}

/// Answers with what it was given.
#[query(reply = Echo)]
pub(crate) struct Echo {
    urgent: Option<bool>,
    shelves: Option<Vec<u8>>,
    book: Option<Book>,
    delivery: Option<Delivery>,
    note: Patch<String>,
    counts: Option<BTreeMap<String, u8>>,
}

pub(crate) struct Library {
    pub(crate) printer_works: AtomicBool,
    /// Gains a permit for each command that reaches the door.
    pub(crate) arrivals: Semaphore,
    /// Closing it opens the door.
    pub(crate) door: Semaphore,
}

impl Library {
    pub(crate) fn new() -> Self {
        Self { printer_works: false.into(), arrivals: Semaphore::new(0), door: Semaphore::new(0) }
    }
}

impl Handle<OpenLoan> for Library {
    async fn handle(&self, command: &OpenLoan, work: &mut UnitOfWork) -> Outcome<u32> {
        let (id, status) = (command.loan_id().clone(), LoanStatus::Open);
        let mut loan = Loan { id, status, days: 14, events: Events::default() };
        loan.events.record(LoanOpened::new(command.books().to_vec()));
        work.add(loan)?;
        Ok(14)
    }
}

impl Handle<ExtendLoan> for Library {
    async fn handle(&self, command: &ExtendLoan, work: &mut UnitOfWork) -> Outcome<u32> {
        let loan = work.load(command.loan_id()).await?;
        loan.days += 1;
        Ok(loan.days)
    }
}

impl Handle<CloseLoan> for Library {
    async fn handle(&self, command: &CloseLoan, work: &mut UnitOfWork) -> Outcome<()> {
        let loan = work.load(command.loan_id()).await?;
        loan.status = loan.status.close()?;
        Ok(())
    }
}

impl Handle<PrintNotice> for Library {
    async fn handle(&self, _: &PrintNotice, _: &mut UnitOfWork) -> Outcome<()> {
        if self.printer_works.load(SeqCst) {
            return Ok(());
        }
        Err(Fault::new("jammed at postgres://spool:hunter2@printer/jobs").into())
    }
}

impl Handle<WaitAtDoor> for Library {
    async fn handle(&self, _: &WaitAtDoor, _: &mut UnitOfWork) -> Outcome<()> {
        self.arrivals.add_permits(1);
        self.door.acquire().await.unwrap_err();
        Ok(())
    }
}

impl Handle<ExtendAtDoor> for Library {
    async fn handle(&self, command: &ExtendAtDoor, work: &mut UnitOfWork) -> Outcome<()> {
        let loan = work.load(command.loan_id()).await?;
        self.arrivals.add_permits(1);
        self.door.acquire().await.unwrap_err();
        loan.days += 1;
        Ok(())
    }
}

impl Answer<GetDays> for Library {
    async fn answer(&self, query: &GetDays, view: &View) -> Outcome<u32> {
        Ok(view.load(query.loan_id()).await?.days)
    }
}

impl Answer<Echo> for Library {
    async fn answer(&self, query: &Echo, _: &View) -> Outcome<Echo> {
        Ok(query.clone())
    }
}

pub(crate) fn registry() -> Registry<Library> {
    Registry::empty()
        .middleware(Authorize::new(|call| {
            call.name() != "CloseLoan" || call.caller().name() != Some("kiosk")
        }))
        .middleware(RetryOnConflict::default())
        .command::<OpenLoan>()
        .command::<ExtendLoan>()
        .command::<CloseLoan>()
        .command::<PrintNotice>()
        .command::<WaitAtDoor>()
        .command::<ExtendAtDoor>()
        .query::<GetDays>()
        .query::<Echo>()
        .event::<LoanOpened>()
        .status::<LoanStatus>()
}

pub(crate) fn schema() -> Schema {
    let loans = table! { Loan in "loans" { id: key, status: column, days: column } };
    let ddl = loans.ddl(Engine::Sqlite).leak();
    Schema::new("library").migration("loans", ddl, "").table(loans)
}
