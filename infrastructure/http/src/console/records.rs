//! Which messages are about which kind of record, told by their names and shapes.
//!
//! A query `GetOrder` with one required field shows the record `Order`, and that field is its key.

use ladework_bus::{Dispatcher, MessageInfo};
use ladework_model::shape::{Field, Kind};
use ladework_model::{Json, Machine};

use super::frame::Frame;
use super::text;
use crate::fields;

#[derive(Clone, Copy)]
pub(super) struct RecordKind<'a> {
    /// Such as `Order`.
    pub(super) name: &'a str,
    pub(super) query: &'a MessageInfo,
    pub(super) key: &'a Field,
}

/// Where a link leads, and what it says.
pub(super) struct Link {
    pub(super) label: String,
    pub(super) href: String,
}

impl<'a> RecordKind<'a> {
    pub(super) fn shown_by(query: &'a MessageInfo) -> Option<Self> {
        let name = query.name().strip_prefix("Get").filter(|_| !query.is_command())?;
        let mut required = query.input().fields().iter().filter(|field| field.is_required());
        let key =
            required.next().filter(|key| required.next().is_none() && !key.shape.has_secret())?;
        Some(Self { name, query, key })
    }

    /// In the order of the registry.
    pub(super) fn all(dispatcher: &'a Dispatcher) -> impl Iterator<Item = Self> + Clone {
        dispatcher.messages().iter().filter_map(Self::shown_by)
    }

    /// The kind whose key a field with this name holds.
    pub(super) fn keyed_by(dispatcher: &'a Dispatcher, field: &str) -> Option<Self> {
        let mut kinds = Self::all(dispatcher).filter(|kind| kind.takes(field));
        let named =
            kinds.clone().find(|kind| field.strip_suffix("_id") == Some(&kind.subject_kind()));
        named.or_else(|| kinds.next().filter(|_| field != "id"))
    }

    /// The kind that a command is about, and the command's field for its key.
    pub(super) fn of_command(
        dispatcher: &'a Dispatcher,
        command: &'a MessageInfo,
    ) -> Option<(Self, &'a Field)> {
        let mut required = command.input().fields().iter().filter(|field| field.is_required());
        required.find_map(|field| {
            let named = Self::all(dispatcher)
                .filter(|kind| kind.takes(field.name) && command.name().contains(kind.name));
            let kind = named.max_by_key(|kind| kind.name.len());
            Some((kind.or_else(|| Self::keyed_by(dispatcher, field.name))?, field))
        })
    }

    /// As in `order:10248`.
    pub(super) fn subject_kind(self) -> String {
        text::snake_case(self.name)
    }

    pub(super) fn page(self, frame: &Frame, key: &str) -> String {
        form(frame, self.query, &[(self.key.name, key)]) + "&ask=1"
    }

    /// The commands that the record's status allows next, and then those that edit it.
    pub(super) fn actions(self, frame: &'a Frame, key: &str, record: &Json) -> Vec<Link> {
        let dispatcher = &frame.site.operated;
        let commands = dispatcher.messages().iter().filter(|message| message.is_command());
        let commands: Vec<_> = (commands
            .filter_map(|it| Some((it, Self::of_command(dispatcher, it)?))))
        .filter_map(|(command, (kind, field))| {
            (kind.name == self.name).then_some((command, field.name))
        })
        .collect();
        let mut actions = Vec::new();
        for status in self.query.reply().fields() {
            let Some((machine, state)) = machine(status).zip(record[&status.output_name].as_str())
            else {
                continue;
            };
            // The record may know of guards that the table does not.
            let allowed = record["allowed_transitions"].as_array();
            let is_allowed = |name: &str| allowed.is_none_or(|all| all.iter().any(|it| it == name));
            for step in machine.leaving(state).filter(|step| is_allowed(step.name)) {
                let own = commands.iter().find_map(|&(command, field)| {
                    let verb = text::snake_case(&command.name().replacen(self.name, "", 1));
                    (verb == step.name).then(|| form(frame, command, &[(field, key)]))
                });
                let general = || {
                    commands.iter().find_map(|&(command, field)| {
                        let takes_status = |it: &&Field| {
                            self::machine(it).is_some_and(|it| it.name() == machine.name())
                        };
                        let target = command.input().fields().iter().find(takes_status)?;
                        Some(form(frame, command, &[(field, key), (target.name, step.to)]))
                    })
                };
                actions.extend(
                    own.or_else(general).map(|href| Link { label: text::label(step.name), href }),
                );
            }
        }
        for &(command, field) in commands.iter().filter(|(it, key)| self.is_edited_by(it, key)) {
            let label = text::label(&text::snake_case(command.name()));
            actions.push(Link { label, href: form(frame, command, &[(field, key)]) });
        }
        actions
    }

    /// Whether a command changes fields that the record shows: it has a patch, or only such fields.
    pub(super) fn is_edited_by(self, command: &MessageInfo, key: &str) -> bool {
        let others: Vec<_> = command.input().fields().iter().filter(|it| it.name != key).collect();
        let is_shown = |field: &&Field| {
            let shown = self.query.reply().field(field.name);
            shown.is_some_and(|shown| {
                machine(shown).is_none() && shown.shape.present().name == field.shape.present().name
            })
        };
        let is_patch = |field: &&Field| matches!(field.shape.kind, Kind::Patch(_));
        match others.as_slice() {
            [only] => is_shown(only) && (is_patch(only) || only.default.is_none()),
            _ if others.iter().any(is_patch) => others.iter().any(is_shown),
            _ => {
                !others.is_empty() && others.iter().all(|it| it.shape.is_nullable() && is_shown(it))
            }
        }
    }

    pub(super) fn takes(self, field: &str) -> bool {
        self.key.input_names.iter().any(|name| name == field)
    }
}

fn machine(field: &Field) -> Option<&'static Machine> {
    match field.shape.present().kind {
        Kind::Enum { machine, .. } => machine,
        _ => None,
    }
}

/// The address of a message's form, with these fields filled in.
fn form(frame: &Frame, message: &MessageInfo, values: &[(&str, &str)]) -> String {
    let named: Vec<_> = values.iter().map(|(field, value)| (format!("/{field}"), *value)).collect();
    let query = fields::encode(named.iter().map(|(name, value)| (name.as_str(), *value)));
    format!("{}/console/send/{}?{query}", frame.base, message.name())
}
