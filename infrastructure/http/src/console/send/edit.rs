//! A form that starts from a record's current values.

use ladework_bus::{Failure, Fault, Options, Payload};
use ladework_model::shape::Kind;
use ladework_model::{Json, Shape};
use serde_json::{Map, json};

use super::Desk;
use crate::Refusal;
use crate::console::drafts::Draft;
use crate::console::form::{self, Entries, Source};
use crate::console::records::RecordKind;

impl<'a> Desk<'a> {
    /// The kind of record that the command edits, and the control for its key. A command that is
    /// being corrected says what it said, whatever its record holds.
    pub(super) fn edited(&self, entries: &Entries) -> Option<(RecordKind<'a>, String)> {
        let is_edit =
            |(kind, key): &(RecordKind<'_>, String)| kind.is_edited_by(self.message, &key[1..]);
        self.record().filter(is_edit).filter(|_| entries.get("correct").is_empty())
    }

    /// Lays the draft over its record, and returns that record's values. `None` if the command is
    /// no edit, or has no key yet.
    pub(super) async fn load(&self, draft: &mut Draft) -> Result<Option<Entries>, Refusal> {
        let Some((kind, control)) = self.edited(&draft.entries) else { return Ok(None) };
        let key = draft.entries.get(&control).trim().to_owned();
        if key.is_empty() {
            return Ok(None);
        }
        let (dispatcher, question) = (&self.frame.site.operated, json!({ kind.key.name: key }));
        let record = match dispatcher
            .ask(kind.query.name(), Payload::Lenient(&question), &self.caller)
            .await
        {
            Ok(record) => serde_json::from_str(&record).map_err(Fault::new)?,
            Err(Failure::Fault(fault)) => return Err(fault.into()),
            Err(Failure::Rejected(why)) => {
                draft.notices.push(format!("There are no current values to start from: {why}."));
                let mut nothing = Entries::default();
                nothing.set(&control, draft.entries.get(&control));
                return Ok(Some(nothing));
            }
        };
        let mut current = form::fill(&self.shape, &record, Source::Record)?;
        current.set(&control, &key);
        draft.entries.set(control, key);

        let shown = Some(draft.entries.get("shown")).filter(|shown| !shown.is_empty());
        let shown = shown.map(Entries::read).transpose()?;
        for label in form::merge(&self.shape, &mut draft.entries, shown.as_ref(), &current) {
            draft.notices.push(format!(
                "{label} was left empty, so it stays. Only “Clear it” removes a value."
            ));
        }
        draft.entries.set("shown", current.encoded());
        Ok(Some(current))
    }

    /// The controls of the patches that the command's own checks do not let be null.
    pub(super) fn unclearable(&self, entries: &Entries) -> Vec<String> {
        let fields = self.shape.fields().iter();
        let required = fields.clone().filter(|field| field.is_required()).map(|field| {
            let typed = Some(entries.get(&format!("/{}", field.name))).filter(|it| !it.is_empty());
            (field.name.to_owned(), typed.map_or_else(|| example(&field.shape), Json::from))
        });
        let required: Map<_, _> = required.collect();
        let is_refused = |name: &str| {
            let mut probe = Json::Object(required.clone());
            probe[name] = Json::Null;
            // Accepting checks a command, and neither runs nor stores it.
            let checked = self.frame.site.operated.accept(
                self.message.name(),
                Payload::Lenient(&probe),
                Options::new(),
            );
            matches!(checked, Err(Failure::Rejected(problem))
                if problem.violations().iter().any(|it| it.pointer().strip_prefix('/') == Some(name)))
        };
        let patches = fields.filter(|field| matches!(field.shape.kind, Kind::Patch(_)));
        patches
            .filter(|field| is_refused(field.name))
            .map(|field| format!("/{}", field.name))
            .collect()
    }
}

fn example(shape: &Shape) -> Json {
    shape.examples.first().cloned().unwrap_or_else(|| "1".into())
}
