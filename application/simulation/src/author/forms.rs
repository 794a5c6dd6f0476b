//! Each message as a form to fill in, worked out once from its shape.

use std::any::TypeId;

use fastrand::Rng;
use foldhash::HashMap;
use ladework_bus::{Json, MessageInfo};
use ladework_model::__private::{Anatomy, sizes};
use ladework_model::Shape;
use ladework_model::shape::{self, Field, Kind};

use super::Advice;
use super::palette::{palette, takes_a_letter};

/// The values that can stand for each other: those of a declared type, or else of a field's name.
pub(super) type Family = usize;

pub(super) enum Form {
    Blank(Box<Blank>),
    Optional(Box<Form>),
    List { item: Box<Form>, least: usize, most: usize },
    Record(Vec<Member>),
    Tagged { tag: &'static str, variants: Vec<(&'static str, Vec<Member>)> },
}

/// A place for one value.
pub(super) struct Blank {
    pub(super) family: Family,
    pub(super) shape: Shape,
    pub(super) palette: Vec<Json>,
    /// Whether it might be a key under another type, such as "a ticker or an id".
    pub(super) is_loose: bool,
}

pub(super) struct Member {
    pub(super) name: String,
    pub(super) is_required: bool,
    pub(super) form: Form,
}

pub(super) struct MessageForm {
    pub(super) name: &'static str,
    pub(super) is_command: bool,
    pub(super) shape: Shape,
    pub(super) input: Form,
    /// Only of a command, whose reply may hold ids that it has made up.
    pub(super) reply: Option<Form>,
    /// The family of its first key, which is most likely what it is about.
    pub(super) lead: Option<Family>,
}

/// The families of an aggregate's key, and of those of its fields that are text of a declared type.
pub(super) struct Parts {
    pub(super) key: Family,
    pub(super) fields: Vec<(&'static str, Family)>,
}

#[derive(Default)]
pub(super) struct Forms {
    pub(super) messages: Vec<MessageForm>,
    /// For each family of keys that messages have, some keys to start with.
    pub(super) keys: Vec<(Family, Vec<Json>)>,
    families: Vec<&'static str>,
    key_types: Vec<&'static str>,
    aggregates: HashMap<TypeId, Parts>,
}

impl Forms {
    pub(super) fn new(messages: &[MessageInfo], advice: &Advice, rng: &mut Rng) -> Self {
        let key_types = Anatomy::all().filter_map(|it| (it.key_shape)().name).collect();
        let mut forms = Self { key_types, ..Self::default() };
        for info in messages {
            let shape = info.input().in_form(shape::Form::Stored);
            let input =
                Reader { forms: &mut forms, source: Some((advice, &mut *rng)) }.form(&shape, "");
            let reply = info.is_command().then(|| info.reply().in_form(shape::Form::Output));
            let reply = reply.filter(|it| !matches!(it.kind, Kind::Unit));
            let reply = reply.map(|it| Reader { forms: &mut forms, source: None }.form(&it, ""));
            let (name, is_command, lead) = (info.name(), info.is_command(), forms.lead(&input));
            forms.messages.push(MessageForm { name, is_command, shape, input, reply, lead });
        }
        forms
    }

    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.messages.iter().position(|form| form.name == name)
    }

    pub(super) fn is_key(&self, family: Family) -> bool {
        self.keys.iter().any(|(known, _)| *known == family)
    }

    pub(super) fn parts(&mut self, anatomy: &Anatomy) -> &Parts {
        let Self { aggregates, families, .. } = self;
        aggregates.entry((anatomy.type_id)()).or_insert_with(|| {
            let key = family(families, (anatomy.key_shape)().name.unwrap_or("id"));
            let fields = (anatomy.shapes)().into_iter().filter_map(|(field, shape)| {
                let text = Some(shape.present()).filter(|it| matches!(it.kind, Kind::Text));
                Some((field, family(families, text?.name?)))
            });
            Parts { key, fields: fields.collect() }
        })
    }

    fn lead(&self, form: &Form) -> Option<Family> {
        match form {
            Form::Blank(blank) => Some(blank.family).filter(|it| self.is_key(*it)),
            Form::Record(members) => {
                members.iter().filter(|it| it.is_required).find_map(|it| self.lead(&it.form))
            }
            _ => None,
        }
    }
}

fn family(families: &mut Vec<&'static str>, name: &'static str) -> Family {
    families.iter().position(|known| *known == name).unwrap_or_else(|| {
        families.push(name);
        families.len() - 1
    })
}

struct Reader<'a> {
    forms: &'a mut Forms,
    /// Where values come from. A reply is only read, and needs none.
    source: Option<(&'a Advice, &'a mut Rng)>,
}

impl Reader<'_> {
    fn form(&mut self, shape: &Shape, field: &'static str) -> Form {
        let advised = self.source.as_ref().and_then(|(advice, _)| advice.values.get(shape.name?));
        let advised = advised.filter(|values| !values.is_empty()).cloned();
        let is_key = shape.name.is_some_and(|name| self.forms.key_types.contains(&name));
        match &shape.kind {
            _ if advised.is_some() || is_key => self.blank(shape, field, advised, is_key),
            Kind::Optional(inner) | Kind::Patch(inner) => {
                Form::Optional(Box::new(self.form(inner, field)))
            }
            Kind::List(item) => {
                let (least, most) = sizes(shape);
                Form::List { item: Box::new(self.form(item, field)), least, most }
            }
            Kind::Record { fields, .. } => Form::Record(self.members(fields)),
            Kind::Tagged { tag, variants, .. } if !variants.is_empty() => {
                let variants = variants.iter().map(|it| (it.name, self.members(&it.fields)));
                Form::Tagged { tag, variants: variants.collect() }
            }
            // A key that is a primitive has no name, and its field's is all there is to go by.
            _ => self.blank(
                shape,
                field,
                None,
                shape.name.is_none() && (field == "id" || field.ends_with("_id")),
            ),
        }
    }

    fn members(&mut self, fields: &[Field]) -> Vec<Member> {
        let member = |field: &Field| Member {
            name: if self.source.is_some() {
                field.name.to_owned()
            } else {
                field.output_name.clone()
            },
            is_required: field.is_required(),
            form: self.form(&field.shape, field.name),
        };
        fields.iter().map(member).collect()
    }

    fn blank(
        &mut self,
        shape: &Shape,
        field: &'static str,
        advised: Option<Vec<Json>>,
        is_key: bool,
    ) -> Form {
        let family = family(
            &mut self.forms.families,
            shape.name.unwrap_or(if is_key { "id" } else { field }),
        );
        let is_loose = advised.is_none() && takes_a_letter(shape);
        let palette =
            advised.or_else(|| Some(palette(shape, self.source.as_mut()?.1))).unwrap_or_default();
        if is_key && !palette.is_empty() && !self.forms.is_key(family) {
            self.forms.keys.push((family, palette.clone()));
        }
        Form::Blank(Box::new(Blank { family, shape: shape.clone(), palette, is_loose }))
    }
}
