//! Clears what is marked personal out of a stored form, which stays readable.
//!
//! It works on JSON and a [`Shape`], so it reaches every event, command and reply that holds a marked
//! type, and those that no longer pass their rules.

mod blank;
mod field;
mod traces;

use self::blank::blank;
pub use self::field::{Erase, EraseAnything, EraseData, EraseParts, Marked};
pub use self::traces::Traces;
use crate::shape::{Field, Kind};
use crate::{Json, SEALED_KEY, Sealer, Shape};

/// What stands in the place of a required text that was erased.
pub const ERASED: &str = "erased";

/// The fields that an aggregate marks itself, each with its stand-in or null.
pub type Marks = Vec<(&'static str, Json)>;

/// Erases for one subject, and remembers what it met.
pub struct Eraser<'a> {
    /// Takes the place of `{}` in a stand-in, so that no two subjects get the same.
    pub token: &'a str,
    /// Opens a secret that is personal only in part.
    pub sealer: &'a dyn Sealer,
    /// A field of one of these names counts as marked.
    pub marks: &'a [(&'static str, Json)],
    /// What to take out of free text.
    pub known: &'a Traces,
    /// What has been cleared so far, and the ids beside it.
    pub found: Traces,
}

impl Eraser<'_> {
    /// Clears `tree`. Its `shape` must have been narrowed to the form that it is in.
    pub fn erase(&mut self, tree: &mut Json, shape: &Shape) {
        if tree.is_null() {
            return;
        }
        if shape.mark().is_some() {
            // A list of addresses is personal, and each address in it tells whose it is.
            self.parts(&mut tree.clone(), shape.present());
            self.found.note(tree, shape.present().name.is_some());
            *tree = blank(shape, tree, self.token);
        } else if is_sealed(tree) {
            self.unseal(tree, shape);
        } else {
            self.parts(tree, shape.present());
        }
    }

    fn parts(&mut self, tree: &mut Json, shape: &Shape) {
        if let Some(kind) = shape.identifies {
            return self.found.note_id(kind, tree);
        }
        match (&shape.kind, tree) {
            (Kind::List(item), Json::Array(items)) => {
                for each in items {
                    self.erase(each, item);
                }
            }
            (Kind::Map { key, .. }, Json::Object(entries)) if key.mark().is_some() => {
                entries.keys().for_each(|key| self.found.note(&key.as_str().into(), true));
                entries.clear();
            }
            (Kind::Map { value, .. }, Json::Object(entries)) => {
                entries.values_mut().for_each(|each| self.erase(each, value));
            }
            (Kind::Record { fields, .. }, Json::Object(entries)) => self.fields(entries, fields),
            (Kind::Tagged { tag, variants, .. }, Json::Object(entries)) => {
                let name = entries.get(*tag).and_then(Json::as_str).unwrap_or_default();
                let variant =
                    variants.iter().find(|it| it.name == name || it.aliases.contains(&name));
                self.fields(entries, variant.map_or(&[], |it| &it.fields));
            }
            (Kind::Either(shapes), tree) => shapes.iter().for_each(|shape| self.erase(tree, shape)),
            (Kind::Text, Json::String(text)) if shape.name.is_none() && shape.rules.is_empty() => {
                self.known.take_out_of(text);
            }
            (Kind::Any, tree) => match shape.recursion {
                Some(deeper) => self.erase(tree, &deeper().in_form(crate::shape::Form::Stored)),
                None => self.erase_unknown(tree),
            },
            _ => {}
        }
    }

    fn fields(&mut self, entries: &mut serde_json::Map<String, Json>, fields: &[Field]) {
        // Fields that are marked one by one, as an address's are, tell whose they are only together.
        let mut together = Vec::new();
        entries.retain(|key, value| {
            let Some(field) = fields.iter().find(|it| it.input_names.contains(key)) else {
                self.unknown_field(key, value);
                return true;
            };
            let by_name = self.marks.iter().find(|(name, _)| *name == field.name);
            let marked =
                by_name.map(|(_, stand_in)| field.shape.clone().personal_as(stand_in.clone()));
            let shape = marked.as_ref().unwrap_or(&field.shape);
            let is_cleared = shape.mark().is_some() && !value.is_null();
            if is_cleared && shape.present().name.is_none() {
                together.push(value.clone());
            }
            self.erase(value, shape);
            // Null would be an order to clear the field.
            !(is_cleared && matches!(shape.kind, Kind::Patch(_)))
        });
        if !together.is_empty() {
            self.found.note(&together.into(), true);
        }
    }

    /// Clears what has no shape, as far as the names of its fields and the known values tell.
    pub fn erase_unknown(&mut self, tree: &mut Json) {
        match tree {
            _ if is_sealed(tree) => {}
            Json::String(text) => self.known.take_out_of(text),
            Json::Array(items) => items.iter_mut().for_each(|item| self.erase_unknown(item)),
            Json::Object(entries) => {
                entries.iter_mut().for_each(|(key, value)| self.unknown_field(key, value));
            }
            _ => {}
        }
    }

    fn unknown_field(&mut self, key: &str, value: &mut Json) {
        if self.marks.iter().any(|(name, _)| *name == key) {
            self.found.note(&value.take(), false);
        }
        self.erase_unknown(value);
    }

    /// A secret that has personal parts. If it cannot be opened, all of it goes.
    fn unseal(&mut self, tree: &mut Json, shape: &Shape) {
        if !shape.has_personal() {
            return;
        }
        let opened = tree[SEALED_KEY].as_str().and_then(|sealed| self.sealer.open(sealed).ok());
        let plain = opened.and_then(|plain| serde_json::from_str::<Json>(&plain).ok());
        let resealed = plain.and_then(|mut plain| {
            self.parts(&mut plain, shape.present());
            self.sealer.seal(&plain.to_string()).ok()
        });
        match resealed {
            Some(sealed) => tree[SEALED_KEY] = sealed.into(),
            None => *tree = blank(shape, tree, self.token),
        }
    }
}

fn is_sealed(tree: &Json) -> bool {
    tree.as_object().is_some_and(|it| it.len() == 1 && it.contains_key(SEALED_KEY))
}

impl Shape {
    /// Marks it personal, so that an erasure clears it.
    #[must_use]
    pub fn personal(self) -> Self {
        self.personal_as(Json::Null)
    }

    /// As [`personal`](Self::personal), with the stored form that stands in for it where it is
    /// required. In a text, `{}` becomes 16 hex digits that differ from one aggregate to the next.
    #[must_use]
    pub fn personal_as(mut self, stand_in: impl Into<Json>) -> Self {
        let stand_in = Some(stand_in.into()).filter(|given| !given.is_null());
        self.personal = Some(stand_in.or_else(|| self.mark().cloned()).unwrap_or_default());
        self
    }

    /// Whether it or anything in it is personal.
    pub fn has_personal(&self) -> bool {
        self.any(&|shape| shape.personal.is_some())
    }

    /// Its stand-in or null, if it is personal as a whole.
    pub(crate) fn mark(&self) -> Option<&Json> {
        self.personal.as_ref().or(self.present().personal.as_ref())
    }
}

impl std::fmt::Debug for Eraser<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Eraser").finish_non_exhaustive()
    }
}
