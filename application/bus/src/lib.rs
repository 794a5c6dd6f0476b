//! A typed command and query bus with a unit of work.
//!
//! A use case is a message and its handler. A [`Registry`] lists them, a [`Bus`] runs them on a
//! database, and a [`Scenario`](testing::Scenario) runs them on none:
//!
//! ```
//! use ladework_bus::testing::Scenario;
//! use ladework_bus::{Failure, Handle, Outcome, Registry, UnitOfWork, command};
//! use ladework_model::{Events, Id, aggregate, value};
//!
//! #[value(chars = 1..=20)]
//! pub struct ShelfCode(String);
//!
//! #[aggregate(key = ShelfCode)]
//! pub struct Shelf {
//!     id: Id<Shelf>,
//!     books: u32,
//!     events: Events,
//! }
//!
//! /// Takes a book from a shelf.
//! #[command(subject = shelf)]
//! pub struct TakeBook {
//!     shelf: Id<Shelf>,
//! }
//!
//! struct Library;
//!
//! impl Handle<TakeBook> for Library {
//!     async fn handle(&self, command: &TakeBook, work: &mut UnitOfWork) -> Outcome<()> {
//!         let shelf = work.load(command.shelf()).await?;
//!         let empty = || Failure::rejected("empty_shelf", "the shelf has no book left");
//!         shelf.books = shelf.books.checked_sub(1).ok_or_else(empty)?;
//!         Ok(())
//!     }
//! }
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Outcome<()> {
//! let id: Id<Shelf> = "poetry".parse()?;
//! let mut library = Scenario::new(Library, Registry::standard().command::<TakeBook>())
//!     .given(Shelf { id: id.clone(), books: 1, events: Events::default() });
//!
//! library.when(TakeBook::new(id.clone())).await.succeeded();
//! library.when(TakeBook::new(id.clone())).await.rejected("empty_shelf");
//! assert_eq!(library.aggregate(&id).books(), 0);
//! # Ok(()) }
//! ```

mod bus;
mod caller;
mod calls;
mod catalog;
mod clock;
mod derived;
mod dispatcher;
mod erased;
mod event_forms;
mod executor;
mod failed;
mod follow_ups;
mod inbox;
mod message;
mod message_info;
mod meters;
pub mod middleware;
mod options;
mod outcome;
mod policy;
pub mod ports;
pub mod prelude;
mod problem;
mod reading;
mod redact;
mod registry;
mod schedule;
mod subject;
mod tenant;
pub mod testing;
mod trace;
mod view;
mod work;

pub use bus::Bus;
pub use caller::Caller;
pub use calls::{Answered, Attempt, Call, CallInfo, CallResult, Perform};
pub use dispatcher::{Accepted, Dispatcher, Enqueued, MAX_KEY_BYTES, Sent};
pub use erased::{MAX_PAYLOAD_BYTES, Payload};
pub use executor::{Contention, Executor, Setback, Stopped};
pub use failed::Failed;
pub use follow_ups::FollowUps;
pub use inbox::{CloudEvent, Received, Subscription};
pub use ladework_macros::{call, command, query};
#[doc(hidden)]
pub use ladework_model as __model;
pub use message::{Answer, Command, Handle, Message, Query};
pub use message_info::MessageInfo;
pub use options::Options;
pub use outcome::{Failure, Fault, Outcome};
pub use policy::{Equals, Policy, Scope};
pub use problem::Problem;
pub use reading::cursor::{Cursor, Page};
pub use reading::field::Field;
pub use reading::filter::{Filter, between};
pub use reading::list::{List, Sort};
pub use reading::projection::{Rows, Sum, Sums};
pub use registry::{DuplicateName, Registry};
pub use schedule::Schedule;
/// A JSON tree, for upcasters, histories and lenient payloads.
pub use serde_json::Value as Json;
pub use subject::Subject;
pub use tenant::Tenant;
pub use view::View;
pub use work::{PersonalDataErased, UnitOfWork};

#[doc(hidden)]
pub mod __reading {
    pub use crate::reading::field::{Peek, Plain};
    pub use crate::reading::list::Criteria;
}
