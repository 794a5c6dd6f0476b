//! A finished registry: everything on a bus, by name.

use std::any::TypeId;
use std::sync::Arc;

use foldhash::HashMap;
use ladework_model::{AnyEvent, Machine};

use crate::erased::{CallRoute, CommandRoute, QueryRoute, StoredType};
use crate::event_forms::EventForms;
use crate::inbox::Receiver;
use crate::meters::Meters;
use crate::middleware::Middleware;
use crate::policy::Policies;
use crate::ports::Projection;
use crate::{FollowUps, MessageInfo, Outcome, Problem, Schedule};

type Subscriber = Box<dyn Fn(&AnyEvent, &mut FollowUps) -> Outcome<()> + Send + Sync>;

#[derive(Default)]
pub(crate) struct Catalog {
    pub(crate) messages: Vec<MessageInfo>,
    /// The same, and among them the internal commands that an operator can start.
    pub(crate) for_operators: Vec<MessageInfo>,
    pub(crate) commands: HashMap<&'static str, Registered>,
    pub(crate) queries: HashMap<&'static str, QueryRoute>,
    pub(crate) calls: HashMap<&'static str, CallRoute>,
    /// For each command whose failure is handled, the name of its `Failed`.
    pub(crate) failures: HashMap<&'static str, &'static str>,
    pub(crate) watched: Vec<&'static str>,
    /// The name and type of every message, internal ones and calls included.
    pub(crate) types: Vec<(&'static str, TypeId)>,
    pub(crate) events: EventForms,
    pub(crate) subscribers: HashMap<&'static str, Vec<Subscriber>>,
    pub(crate) receivers: Vec<Receiver>,
    pub(crate) machines: Vec<&'static Machine>,
    pub(crate) schedules: Vec<Schedule>,
    pub(crate) projections: Arc<[Projection]>,
    pub(crate) policies: Policies,
    pub(crate) middleware: Vec<Box<dyn Middleware>>,
}

pub(crate) struct Registered {
    pub(crate) route: CommandRoute,
    pub(crate) meters: Meters,
    /// Whether it is kept out of the public API.
    pub(crate) is_internal: bool,
}

impl Registered {
    pub(crate) fn new(route: CommandRoute, is_internal: bool) -> Self {
        Self { route, meters: Meters::new(route.kind.name), is_internal }
    }
}

impl Catalog {
    /// The command or the call that is stored under this name.
    pub(crate) fn stored_type(&self, name: &str) -> Option<StoredType> {
        let command =
            |&Registered { route: CommandRoute { kind, shape, read, upcast, .. }, .. }: &_| {
                StoredType { name: kind.name, version: kind.version, shape, read, upcast }
            };
        let call = |&CallRoute { info, shape, read, upcast, .. }: &_| StoredType {
            name: info.name,
            version: info.version,
            shape,
            read,
            upcast,
        };
        self.commands.get(name).map(command).or_else(|| self.calls.get(name).map(call))
    }

    /// The refusal of a name that is not a command, or not a query.
    pub(crate) fn unknown(&self, name: &str, command: bool) -> Problem {
        const LONGEST_ECHO: usize = 64;
        let name: String = name.chars().take(LONGEST_ECHO).collect();
        let [wanted, other] = if command { ["command", "query"] } else { ["query", "command"] };
        let distance = |info: &MessageInfo| {
            strsim::damerau_levenshtein(&info.name().to_lowercase(), &name.to_lowercase())
        };
        let same_kind = self.messages.iter().filter(|info| info.is_command() == command);
        let nearest =
            same_kind.min_by_key(|info| distance(info)).filter(|info| distance(info) <= 3);
        let detail = if self.messages.iter().any(|info| info.name() == name) {
            format!("{name} is a {other}, not a {wanted}")
        } else if let Some(nearest) = nearest {
            format!("there is no {wanted} named {name:?}; did you mean {}?", nearest.name())
        } else {
            format!("there is no {wanted} named {name:?}")
        };
        Problem::new("unknown_message", detail)
    }
}
