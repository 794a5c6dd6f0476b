//! A finished registry: everything on a bus, by name.

use chrono::SecondsFormat;
use foldhash::HashMap;
use ladework_model::{AnyEvent, Describe, Machine, Reading, Sealer, Shape};

use crate::erased::{AnyContext, AnyData, CommandRoute, CommandType, QueryRoute, Read};
use crate::meters::Meters;
use crate::middleware::{Call, Middleware, run_through};
use crate::ports::RecordedEvent;
use crate::work::Effects;
use crate::{Command, FollowUps, Json, Message, Outcome, Payload, Problem, UnitOfWork};

type Subscriber = Box<dyn Fn(&AnyEvent, &mut FollowUps) -> Outcome<()> + Send + Sync>;

#[derive(Default)]
pub(crate) struct Catalog {
    pub(crate) messages: Vec<MessageInfo>,
    pub(crate) commands: HashMap<&'static str, Registered>,
    pub(crate) queries: HashMap<&'static str, QueryRoute>,
    pub(crate) events: HashMap<&'static str, (u32, Read)>,
    pub(crate) subscribers: HashMap<&'static str, Vec<Subscriber>>,
    pub(crate) machines: Vec<&'static Machine>,
    pub(crate) schedules: Vec<Schedule>,
    pub(crate) middleware: Vec<Box<dyn Middleware>>,
}

pub(crate) struct Registered {
    pub(crate) route: CommandRoute,
    pub(crate) meters: Meters,
}

impl Registered {
    pub(crate) fn new(route: CommandRoute) -> Self {
        Self { route, meters: Meters::new(route.kind.name) }
    }
}

impl Catalog {
    /// Runs a command through the middleware, its handler and the subscribers of its events.
    pub(crate) async fn execute(
        &self,
        context: &AnyContext,
        route: &CommandRoute,
        call: Call<'_>,
        work: &mut UnitOfWork,
    ) -> Outcome<(Box<dyn AnyData>, Effects)> {
        let mut handled = None;
        run_through(&self.middleware, call, async {
            let reply = (route.handle)(context, call.message, work).await?;
            let mut effects = work.effects();
            for (_, event) in &effects.events {
                for subscriber in self.subscribers.get(event.name()).into_iter().flatten() {
                    subscriber(event, &mut effects.follow_ups)?;
                }
            }
            handled = Some((reply, effects));
            Ok(())
        })
        .await?;
        handled.ok_or_else(|| call.skipped())
    }

    /// The refusal of a name that is not a command, or not a query.
    pub(crate) fn unknown(&self, name: &str, command: bool) -> Problem {
        const LONGEST_ECHO: usize = 64;
        let name: String = name.chars().take(LONGEST_ECHO).collect();
        let [wanted, other] = if command { ["command", "query"] } else { ["query", "command"] };
        let distance = |info: &MessageInfo| {
            strsim::damerau_levenshtein(&info.name.to_lowercase(), &name.to_lowercase())
        };
        let same_kind = self.messages.iter().filter(|info| info.is_command() == command);
        let nearest =
            same_kind.min_by_key(|info| distance(info)).filter(|info| distance(info) <= 3);
        let detail = if self.messages.iter().any(|info| info.name == name) {
            format!("{name} is a {other}, not a {wanted}")
        } else if let Some(nearest) = nearest {
            format!("there is no {wanted} named {name:?}; did you mean {}?", nearest.name)
        } else {
            format!("there is no {wanted} named {name:?}")
        };
        Problem::new("unknown_message", detail)
    }

    /// An event's fields in API form, or as stored if this release cannot read that version.
    pub(crate) fn event_fields(&self, event: &RecordedEvent, sealer: &dyn Sealer) -> Json {
        let known = self.events.get(&*event.name).filter(|(version, _)| *version == event.version);
        let api = known.and_then(|(_, read)| {
            let decoded = read(Reading::stored().sealer(sealer), Payload::Json(&event.payload));
            decoded.ok()?.api_json().ok()
        });
        let text = api.as_deref().unwrap_or(&event.payload);
        serde_json::from_str(text).unwrap_or_else(|_| text.into())
    }

    pub(crate) fn history_entry(&self, event: &RecordedEvent, sealer: &dyn Sealer) -> Json {
        let mut entry = serde_json::Map::new();
        entry.insert("name".into(), (*event.name).into());
        let recorded_at = event.recorded_at.to_rfc3339_opts(SecondsFormat::AutoSi, true);
        entry.insert("recorded_at".into(), recorded_at.into());
        match self.event_fields(event, sealer) {
            Json::Object(fields) => entry.extend(fields.into_iter().map(|(name, value)| {
                let taken = matches!(name.as_str(), "name" | "recorded_at");
                (if taken { format!("event_{name}") } else { name }, value)
            })),
            Json::Null => {}
            other => entry.extend([("data".to_owned(), other)]),
        }
        entry.into()
    }
}

/// A registered command or query, for generating help, forms and API documents.
#[derive(Debug, Clone)]
pub struct MessageInfo {
    name: &'static str,
    version: Option<u32>,
    input: Shape,
    reply: Shape,
    pub(crate) has_secret: bool,
}

impl MessageInfo {
    pub(crate) fn of<M: Message>(version: Option<u32>) -> Self {
        let (input, reply) = (M::shape(), M::Reply::shape());
        Self { name: M::NAME, version, has_secret: input.has_secret(), input, reply }
    }

    /// The name that callers use.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// True for a command, false for a query.
    pub fn is_command(&self) -> bool {
        self.version.is_some()
    }

    /// The version of a command's stored form. Queries have none.
    pub fn version(&self) -> Option<u32> {
        self.version
    }

    /// The message's fields, rules and documentation.
    pub fn input(&self) -> &Shape {
        &self.input
    }

    /// The same for its reply.
    pub fn reply(&self) -> &Shape {
        &self.reply
    }
}

/// A command that is enqueued by the calendar. See [`Registry::schedule`](crate::Registry::schedule).
pub struct Schedule {
    name: &'static str,
    cron: String,
    pub(crate) kind: CommandType,
    pub(crate) command: Box<dyn AnyData>,
}

impl Schedule {
    pub(crate) fn new<C: Command>(name: &'static str, cron: &str, command: C) -> Self {
        Self {
            name,
            cron: cron.to_owned(),
            kind: CommandType::of::<C>(),
            command: Box::new(command),
        }
    }

    /// The name that the database keeps its next time under.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The cron expression.
    pub fn cron(&self) -> &str {
        &self.cron
    }
}

impl std::fmt::Debug for Schedule {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {} at {}", self.name, self.kind.name, self.cron)
    }
}
