//! A typed command and query bus with a unit of work.

mod bus;
mod catalog;
mod dispatcher;
mod erased;
mod follow_ups;
mod message;
mod meters;
pub mod middleware;
mod options;
mod outcome;
pub mod ports;
mod problem;
mod registry;
mod subject;
pub mod testing;
mod view;
mod work;

pub use bus::Bus;
pub use catalog::{MessageInfo, Schedule};
pub use dispatcher::{Accepted, Dispatcher, Enqueued, Ran, Sent};
pub use dispatcher::{MAX_KEY_BYTES, MAX_PAYLOAD_BYTES};
pub use erased::Payload;
pub use follow_ups::FollowUps;
pub use ladework_macros::{command, query};
#[doc(hidden)]
pub use ladework_model as __model;
pub use message::{Answer, Command, Handle, Message, Query};
pub use options::{Caller, Options};
pub use outcome::{Failure, Fault, Outcome};
pub use problem::Problem;
pub use registry::{DuplicateName, Registry};
/// A JSON tree, for upcasters, histories and lenient payloads.
pub use serde_json::Value as Json;
pub use subject::Subject;
pub use view::View;
pub use work::UnitOfWork;
