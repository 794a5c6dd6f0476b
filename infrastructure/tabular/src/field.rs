//! A command's shape as a flat list of fields, each of which a column can fill.

use ladework_model::Shape;
use ladework_model::shape::{self, Form};

use crate::columns::normalize;

/// How the cells of a column are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// As written, leading zeros and all.
    Text,
    /// A count or an amount.
    Number,
    /// A number that may have `%` after it. Number fields with `percent` in their name are these.
    Percent,
    /// Yes or no.
    Boolean,
    /// A day, as written, whatever time follows it.
    Date,
    /// An instant.
    Timestamp,
}

#[derive(Clone, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "independent facts, not a state")]
pub(crate) struct Field {
    /// What users call it: `city`.
    pub(crate) name: String,
    /// `ship_to.city`.
    pub(crate) dotted: String,
    /// The endings of its path that no other field has, normalised.
    pub(crate) paths: Vec<String>,
    /// The members that lead to it, without the list's index.
    pub(crate) path: Vec<String>,
    pub(crate) kind: Kind,
    /// Normalised headers, best first.
    pub(crate) headers: Vec<String>,
    /// If it is required, the length of the path to the innermost optional part that holds it.
    /// With 0 it is always required.
    pub(crate) needed_within: Option<usize>,
    pub(crate) in_list: bool,
    pub(crate) secret: bool,
    /// Whether a column or an option may fill it.
    pub(crate) offered: bool,
    /// Whether it is only the layout's, and not the command's.
    pub(crate) extra: bool,
    /// Whether the command makes up a value, such as now, if this has none.
    pub(crate) defaulted: bool,
    /// Whether it is an amount of money in the record's currency.
    pub(crate) money: bool,
    /// Whether each row keeps its own value, although the field is outside the list.
    pub(crate) per_row: bool,
    /// Whether a number may have `%` after it, as well as a currency's sign.
    pub(crate) takes_percent: bool,
    /// If an empty cell gives way to the next matching column, the other texts that do, normalised.
    pub(crate) vague: Option<Vec<String>>,
    /// Its value where the file and the options give none.
    pub(crate) preset: Option<String>,
    /// If it is a setting, the values that it takes.
    pub(crate) answers: &'static [&'static str],
}

impl Field {
    pub(crate) fn extra(name: &str, kind: Kind) -> Self {
        Self {
            extra: true,
            headers: vec![normalize(name)],
            ..Self::at(vec![name.to_owned()], kind)
        }
    }

    fn at(path: Vec<String>, kind: Kind) -> Self {
        Self {
            name: path.last().cloned().unwrap_or_default(),
            dotted: path.join("."),
            paths: Vec::new(),
            path,
            kind,
            headers: Vec::new(),
            needed_within: None,
            in_list: false,
            secret: false,
            offered: true,
            extra: false,
            defaulted: false,
            money: false,
            per_row: false,
            takes_percent: false,
            vague: None,
            preset: None,
            answers: &[],
        }
    }

    pub(crate) fn is_below(&self, path: &str) -> bool {
        self.name == path
            || self
                .dotted
                .strip_prefix(path)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    }
}

/// The fields, and the path of the list whose items are rows.
pub(crate) fn flatten(command: &Shape) -> (Vec<Field>, Option<Vec<String>>) {
    let mut flat = Flat::default();
    flat.members(command.in_form(Form::Input).fields(), &Around::default());

    let paths: Vec<_> = flat.fields.iter().map(|field| field.path.clone()).collect();
    for field in &mut flat.fields {
        // Of fields that share a name, only one that is nearer the top than the rest keeps it.
        let rivals = paths
            .iter()
            .filter(|path| path.last() == field.path.last() && path.len() <= field.path.len());
        if rivals.count() > 1 {
            field.name.clone_from(&field.dotted);
            field.headers.clear();
        }
        // `Ship To City` names `order.ship_to.city`.
        let endings = (0..field.path.len()).rev().map(|start| &field.path[start..]).skip(1);
        let own = endings
            .filter(|ending| paths.iter().filter(|path| path.ends_with(ending)).count() == 1);
        field.paths =
            own.chain([field.path.as_slice()]).map(|ending| normalize(&ending.join("."))).collect();
        field.paths.dedup();
        field.headers.extend_from_slice(&field.paths);
    }
    (flat.fields, flat.list)
}

#[derive(Default)]
struct Flat {
    fields: Vec<Field>,
    list: Option<Vec<String>>,
}

/// What a field takes over from the objects around it.
#[derive(Clone, Default)]
struct Around {
    path: Vec<String>,
    optional_from: usize,
    in_list: bool,
    secret: bool,
}

impl Flat {
    fn members(&mut self, members: &[shape::Field], around: &Around) {
        for member in members {
            // Such a field is needed as a rule, so a file without its column has most likely misnamed it.
            let is_usual = member.default == Some(shape::FieldDefault::Blank);
            self.member(member, member.is_required() || is_usual, around.clone());
        }
    }

    fn member(&mut self, member: &shape::Field, required: bool, mut here: Around) {
        let needed_within = required.then_some(here.optional_from);
        here.path.push(member.name.to_owned());
        here.secret |= member.shape.present().secret;
        if !required {
            here.optional_from = here.path.len();
        }
        let kind = match &usual(&member.shape).kind {
            shape::Kind::Record { fields, .. } => return self.members(fields, &here),
            shape::Kind::Tagged { tag, variants, .. } => {
                self.member(
                    &shape::Field::new(tag, Shape::new(shape::Kind::Text)),
                    true,
                    here.clone(),
                );
                for field in variants.iter().flat_map(|variant| &variant.fields) {
                    self.member(field, false, here.clone());
                }
                return;
            }
            shape::Kind::List(item) if self.list.is_none() && !usual(item).fields().is_empty() => {
                self.list = Some(here.path.clone());
                return self.members(usual(item).fields(), &Around { in_list: true, ..here });
            }
            // No cell can spell these, unless a cast has made them text.
            shape::Kind::List(_) | shape::Kind::Map { .. } | shape::Kind::Unit => return,
            shape::Kind::Integer { .. } | shape::Kind::Float | shape::Kind::Decimal => {
                if member.name.contains("percent") { Kind::Percent } else { Kind::Number }
            }
            shape::Kind::Bool => Kind::Boolean,
            shape::Kind::Date => Kind::Date,
            shape::Kind::Timestamp => Kind::Timestamp,
            _ => Kind::Text,
        };
        // Variants may share a field.
        if self.fields.iter().all(|field| field.path != here.path) {
            let mut headers: Vec<_> =
                member.input_names.iter().map(|name| normalize(name)).collect();
            headers.dedup();
            let Around { path, in_list, secret, .. } = here;
            self.fields.push(Field {
                headers,
                needed_within,
                in_list,
                secret,
                defaulted: !member.is_required() && !member.shape.is_nullable(),
                money: usual(&member.shape).name == Some("Amount"),
                ..Field::at(path, kind)
            });
        }
    }
}

fn usual(shape: &Shape) -> &Shape {
    match &shape.present().kind {
        shape::Kind::Either(shapes) => shapes.first().map_or(shape, usual),
        _ => shape.present(),
    }
}
