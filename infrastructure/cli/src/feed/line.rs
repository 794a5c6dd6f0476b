//! One line: `{"command": "...", "payload": {...}}`, and perhaps `key`, `run_at`, `priority`, `tenant`.

use std::borrow::Cow;
use std::fmt;

use chrono::{DateTime, Utc};
use ladework_bus::{Accepted, Caller, Dispatcher, Failure, Options, Outcome, Payload};
use ladework_model::{Input, ReadError, Reading, excerpt};
use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::lines::Line;
use super::text;

const FORM: &str = r#"each line must be one JSON object, as {"command": "NAME", "payload": {...}}"#;

/// Checks a line. `derived_key` is for one that has no key of its own.
pub(super) fn accept(
    line: &Line<'_>,
    derived_key: impl FnOnce() -> Option<String>,
    dispatcher: &Dispatcher,
    caller: &Caller,
) -> Outcome<Accepted> {
    if line.too_long {
        return Err(Failure::rejected("too_large", "the line is past the limit of 8 MiB"));
    }
    let text = text::utf8(line.bytes).map_err(refuse)?;
    if !text.starts_with('{') {
        return Err(refuse(FORM));
    }
    let fields: Fields<'_> = serde_json::from_str(text).map_err(|error| {
        let what = without_position(&error.to_string()).to_owned();
        refuse(match error.classify() {
            serde_json::error::Category::Data => what,
            serde_json::error::Category::Eof => format!("malformed JSON: it ends early; {FORM}"),
            _ => format!("malformed JSON at column {}: {what}", error.column()),
        })
    })?;

    let name = fields.command.ok_or_else(|| refuse(format!("\"command\" is missing; {FORM}")))?;
    let Text(name) =
        serde_json::from_str(name.get()).map_err(|_| refuse("command: must be text"))?;
    let mut options =
        Options::new().caller(sender(caller, field("tenant", fields.tenant)?.flatten())?);
    if let Some(key) = field::<String>("key", fields.key)? {
        options = options.key(key);
    } else if let Some(key) = derived_key() {
        options = options.derived_key(key);
    }
    if let Some(time) = field::<DateTime<Utc>>("run_at", fields.run_at)? {
        options = options.run_at(time);
    }
    if let Some(priority) = field("priority", fields.priority)? {
        options = options.priority(priority);
    }
    let payload = Payload::Json(fields.payload.map_or("{}", RawValue::get));
    dispatcher.accept(&name, payload, options).map_err(|failure| match failure.problem() {
        Some(problem) if problem.code() == "malformed" => {
            refuse(format!("{name}: payload: {}", without_position(problem.detail())))
        }
        Some(problem) if !problem.violations().is_empty() => refuse(format!("{name}: {problem}")),
        _ => failure,
    })
}

fn sender(program: &Caller, tenant: Option<String>) -> Outcome<Caller> {
    match (tenant, program.tenant()) {
        (None, _) => Ok(program.clone()),
        (Some(own), Some(given)) if own != given => {
            Err(refuse(format!("tenant: it is {:?}, but --tenant is {given}", excerpt(&own))))
        }
        (Some(own), _) => Ok(program.clone().in_tenant(own.parse()?)),
    }
}

fn refuse(detail: impl Into<String>) -> Failure {
    Failure::rejected("invalid_input", detail)
}

/// The parser sees one line or one payload, so its line number would mislead.
fn without_position(message: &str) -> &str {
    message.rsplit_once(" at line ").map_or(message, |(what, _)| what)
}

fn field<T: Input>(name: &str, value: Option<&RawValue>) -> Outcome<Option<T>> {
    let read = value.map(|value| Reading::api().json(value.get())).transpose();
    read.map_err(|error: ReadError| {
        refuse(format!("{name}: {}", without_position(&error.to_string())))
    })
}

#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// The fields as they were written, so that the payload is parsed once, by its own type.
#[derive(Default)]
struct Fields<'a> {
    command: Option<&'a RawValue>,
    payload: Option<&'a RawValue>,
    key: Option<&'a RawValue>,
    run_at: Option<&'a RawValue>,
    priority: Option<&'a RawValue>,
    tenant: Option<&'a RawValue>,
}

impl<'a> Deserialize<'a> for Fields<'a> {
    fn deserialize<D: Deserializer<'a>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_map(Self::default())
    }
}

impl<'a> Visitor<'a> for Fields<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(mut self, mut map: M) -> Result<Self, M::Error> {
        while let Some(Text(name)) = map.next_key()? {
            let slot = match &*name {
                "command" => &mut self.command,
                "payload" => &mut self.payload,
                "key" => &mut self.key,
                "run_at" | "runAt" => &mut self.run_at,
                "priority" => &mut self.priority,
                "tenant" => &mut self.tenant,
                other => {
                    return Err(de::Error::custom(format_args!(
                        "unknown field {:?}; a line has command, payload, key, run_at, priority \
                         and tenant",
                        excerpt(other)
                    )));
                }
            };
            if std::mem::replace(slot, map.next_value()?).is_some() {
                return Err(de::Error::custom(format_args!("{name:?} is given twice")));
            }
        }
        Ok(self)
    }
}
