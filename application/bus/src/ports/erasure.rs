//! What an erasure leaves for the store: the commands and events that it has kept.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use ladework_model::__private::{Eraser, Marks, Traces};
use ladework_model::shape::Form;
use ladework_model::{ERASED, Sealer, Shape};
use uuid::Uuid;

use super::{Envelope, RecordedEvent};
use crate::catalog::Catalog;
use crate::executor::upcast;
use crate::{Json, Problem, Subject};

/// The aggregates that one command has [erased](crate::UnitOfWork::erase), and what they held.
///
/// A store reads the events and commands of its [`subjects`](Self::subjects), has them
/// [cleared](Self::clear), does the same with its other commands, and writes what has changed in the
/// erasing command's own commit.
#[derive(Clone)]
pub struct Erasure {
    pub(crate) command: Uuid,
    pub(crate) subjects: BTreeMap<Subject, Marks>,
    pub(crate) known: Traces,
    pub(crate) catalog: Arc<Catalog>,
}

/// A command or a call, with all that a store keeps of it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct KeptCommand {
    /// The command.
    pub envelope: Envelope,
    /// Its reply in stored form, if it is done.
    pub reply: Option<String>,
    /// Its problem, if it was rejected.
    pub problem: Option<Problem>,
    /// The fault of each failed attempt.
    pub errors: Vec<String>,
    /// Set by [`Erasure::clear`] if the command must be written back.
    pub is_changed: bool,
    /// Set too if it is the person's. Its key must then forget the fingerprint, which is a digest of
    /// what was sent.
    pub is_theirs: bool,
}

impl KeptCommand {
    /// One that has not ended, and has met no fault.
    pub fn new(envelope: Envelope) -> Self {
        let (reply, problem, errors) = Default::default();
        Self { envelope, reply, problem, errors, is_changed: false, is_theirs: false }
    }
}

/// A stored form on its way to being cleared.
struct Text<'a> {
    json: &'a str,
    /// `None` if this program has no type that reads it.
    shape: Option<&'a Shape>,
    subject: &'a Subject,
    /// The personal fields of the aggregate that it is about.
    marks: Option<&'a Marks>,
}

impl Erasure {
    /// The id of the command that erases. A queued command with a higher id comes after the erasure,
    /// and is none of its business.
    pub fn command(&self) -> Uuid {
        self.command
    }

    /// The aggregates that are erased.
    pub fn subjects(&self) -> impl Iterator<Item = &Subject> {
        self.subjects.keys()
    }

    /// The commands whose replies can hold something personal.
    pub fn personal_replies(&self) -> Vec<&'static str> {
        let routes = self.catalog.commands.values().map(|known| &known.route);
        routes.filter(|it| (it.reply_shape)().has_personal()).map(|it| it.kind.name).collect()
    }

    /// Clears what is the person's, and leaves the rest as it is.
    ///
    /// Give it all that has one of the subjects first and at once: the values that it meets there
    /// tell it which other commands are the same person's.
    pub fn clear(
        &mut self,
        events: &mut [RecordedEvent],
        commands: &mut [KeptCommand],
        sealer: &dyn Sealer,
    ) {
        let mut shapes = Shapes::default();
        // A former address is only in the log, and an earlier text may quote it.
        let mut met = Traces::default();
        for event in events.iter() {
            met.absorb(self.event(&mut event.clone(), sealer));
        }
        for command in commands.iter().filter(|it| self.has(&it.envelope.subject)) {
            met.absorb(self.kept(&mut command.clone(), &mut shapes, sealer));
        }
        self.known.absorb(met);
        for event in events {
            self.event(event, sealer);
        }
        for command in commands {
            self.kept(command, &mut shapes, sealer);
        }
    }

    fn has(&self, subject: &Subject) -> bool {
        self.subjects.contains_key(subject)
    }

    fn event(&self, event: &mut RecordedEvent, sealer: &dyn Sealer) -> Traces {
        if !self.has(&event.subject) {
            return Traces::default();
        }
        let newest = self.catalog.events.type_of(event).and_then(|kind| {
            let json = upcast(&event.payload, event.version..kind.version, kind.upcast).ok()?;
            Some((json, kind.version, (kind.shape)().in_form(Form::Stored)))
        });
        let (json, version, shape) = match newest {
            Some((json, version, shape)) => (json, version, Some(shape)),
            None => (Cow::from(&event.payload), event.version, None),
        };
        let (subject, marks) = (&event.subject, self.subjects.get(&event.subject));
        let text = Text { json: &json, shape: shape.as_ref(), subject, marks };
        let (cleared, found) = self.cleared(&text, sealer);
        if let Some(payload) = cleared {
            (event.payload, event.version) = (payload, version);
        }
        found
    }

    fn kept(&self, kept: &mut KeptCommand, shapes: &mut Shapes, sealer: &dyn Sealer) -> Traces {
        let Envelope { id, name, version, subject, payload, .. } = &kept.envelope;
        let tenant = self.subjects().next().and_then(Subject::tenant);
        if *id == self.command || subject.tenant() != tenant {
            return Traces::default();
        }
        let known = self.catalog.stored_type(name);
        let (json, version, shape) = if let Some(json) = &kept.reply {
            let route = self.catalog.commands.get(&**name).map(|known| &known.route);
            let shape = route.map(|it| shapes.of(it.kind.name, Form::Output, it.reply_shape));
            (Cow::from(json), *version, shape)
        } else {
            let known = known.filter(|known| known.version >= *version);
            let newest = known.and_then(|it| match *version {
                Envelope::AS_SENT => Some((Cow::from(payload), *version, Form::Input, it)),
                older => upcast(payload, older..it.version, it.upcast)
                    .ok()
                    .map(|json| (json, it.version, Form::Stored, it)),
            });
            match newest {
                Some((json, to, form, it)) => (json, to, Some(shapes.of(it.name, form, it.shape))),
                None => (Cow::from(payload), *version, None),
            }
        };
        let text = Text { json: &json, shape, subject, marks: self.subjects.get(subject) };
        let (mut cleared, found) = self.cleared(&text, sealer);

        // The same address does not make a command the person's while it may yet run for another.
        let has_ended = kept.reply.is_some() || kept.problem.is_some();
        let names_them =
            found.ids().any(|(kind, key)| self.has(&Subject::new(kind, key).within(tenant)));
        if names_them && !self.has(subject) {
            // Its aggregate may never have come to be, and has the marks of the others of its kind.
            let alike = self.subjects.iter().find(|(it, _)| it.kind() == subject.kind());
            cleared = self.cleared(&Text { marks: alike.map(|it| it.1), ..text }, sealer).0;
        }
        if self.has(subject) || names_them || has_ended && found.overlap(&self.known) {
            let took_personal =
                known.is_none_or(|it| shapes.of(it.name, Form::Stored, it.shape).has_personal());
            let has_texts = kept.problem.is_some() || !kept.errors.is_empty();
            kept.is_theirs = took_personal || has_texts || cleared.is_some();
            kept.is_changed = kept.is_theirs;
            match (cleared, &mut kept.reply) {
                (Some(cleared), Some(reply)) => *reply = cleared,
                (Some(json), None) => {
                    (kept.envelope.payload, kept.envelope.version) = (json, version);
                }
                (None, _) => {}
            }
            // A failure's text can quote anything, in any spelling.
            kept.problem = kept.problem.as_ref().map(|it| Problem::new(it.code(), ERASED));
            kept.errors.fill(ERASED.to_owned());
        } else {
            self.unquote(kept);
        }
        found
    }

    /// Takes the person's values out of the failures of another's command.
    fn unquote(&self, kept: &mut KeptCommand) {
        let without = |text: &str| {
            let mut rest = text.to_owned();
            self.known.take_out_of(&mut rest);
            (rest != text).then_some(rest)
        };
        if let Some(problem) = &mut kept.problem
            && let Some(detail) = without(problem.detail())
        {
            (*problem, kept.is_changed) = (Problem::new(problem.code(), detail), true);
        }
        for error in &mut kept.errors {
            if let Some(rest) = without(error) {
                (*error, kept.is_changed) = (rest, true);
            }
        }
    }

    /// The text without what is personal, if it had any, and what that was.
    fn cleared(&self, text: &Text<'_>, sealer: &dyn Sealer) -> (Option<String>, Traces) {
        let Ok(before) = serde_json::from_str::<Json>(text.json) else {
            return (Some(ERASED.to_owned()), Traces::default());
        };
        let (marks, token) = (text.marks.map_or(&[][..], Vec::as_slice), token(text.subject));
        let mut eraser =
            Eraser { token: &token, sealer, marks, known: &self.known, found: Traces::default() };
        let mut tree = before.clone();
        match text.shape {
            Some(shape) => eraser.erase(&mut tree, shape),
            None => eraser.erase_unknown(&mut tree),
        }
        ((tree != before).then(|| tree.to_string()), eraser.found)
    }
}

/// What tells one aggregate's stand-ins from another's.
pub(crate) fn token(subject: &Subject) -> String {
    blake3::hash(subject.as_str().as_bytes()).to_hex()[..16].to_owned()
}

/// Each command's shapes, built once. Its reply is filed under [`Form::Output`].
#[derive(Default)]
struct Shapes(foldhash::HashMap<(&'static str, u8), Shape>);

impl Shapes {
    fn of(&mut self, name: &'static str, form: Form, describe: fn() -> Shape) -> &Shape {
        let narrowed = if form == Form::Input { form } else { Form::Stored };
        self.0.entry((name, form as u8)).or_insert_with(|| describe().in_form(narrowed))
    }
}

impl std::fmt::Debug for Erasure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.subjects()).finish()
    }
}
