//! From an item and its attributes to a checked [`Declaration`].

mod clash;
mod docs;
mod field;
mod form;
mod generics;
mod keys;
mod literal;
mod options;
mod rename;
mod rule;
mod ty;
mod variant;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Error, Fields, Ident, Result};

pub(crate) use self::docs::{doc_attributes, doc_text};
pub(crate) use self::field::{Field, FieldDefault, Personal};
pub(crate) use self::literal::number_of;
pub(crate) use self::options::{Options, Subject};
pub(crate) use self::rule::{Bounds, Check, Normalizer, Rules};
pub(crate) use self::ty::{Ty, replace_self};
pub(crate) use self::variant::{Variant, refuse_shared_names};

/// The attributes that the macros read from fields and variants.
const HELPERS: &[&str] = &[
    "rule",
    "input",
    "output",
    "cast",
    "secret",
    "personal",
    "copy",
    "no_getter",
    "name",
    "from",
    "flatten",
];
const ON_FIELD: &[&str] =
    &["rule", "input", "output", "cast", "secret", "personal", "copy", "no_getter"];
const ON_VIEW_FIELD: &[&str] =
    &["rule", "input", "output", "cast", "secret", "personal", "copy", "no_getter", "from"];
const ON_ENTITY_FIELD: &[&str] = &["rule", "secret", "personal", "copy", "no_getter", "flatten"];

/// Which macro was used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Value,
    Dto,
    Event,
    Command,
    Query,
    Call,
    Aggregate,
    Entity,
}

pub(crate) enum Body {
    /// `struct Sku(String);`
    Single(Box<Field>),
    /// Named fields, or none.
    Record(Vec<Field>),
    /// An enum of bare names.
    Names(Vec<Variant>),
    /// An enum whose variants have fields.
    Tagged(Vec<Variant>),
}

pub(crate) struct Declaration {
    pub(crate) role: Role,
    pub(crate) options: Options,
    pub(crate) body: Body,
    /// The item as it was written, less the helper attributes.
    pub(crate) item: DeriveInput,
    /// Whether it is declared with a macro of the prelude: getters then return every `Copy` field by
    /// value, and an `Option<Option<T>>` is refused.
    pub(crate) by_value: bool,
}

impl Declaration {
    pub(crate) fn parse(
        role: Role,
        by_value: bool,
        options: TokenStream,
        mut item: DeriveInput,
    ) -> Result<Self> {
        let mut options = Options::parse(role, options)?;
        generics::bound(role, &options, &mut item.generics)?;
        let (name, (_, arguments, _)) = (&item.ident, item.generics.split_for_impl());
        let owner = quote!(#name #arguments);
        let body = match &item.data {
            Data::Struct(data) => Self::parse_struct(role, &mut options, &owner, &data.fields)?,
            Data::Enum(data) if matches!(role, Role::Value | Role::Dto) => {
                variant::parse_all(&options, &owner, &data.variants)?
            }
            _ => return Err(Error::new(name.span(), "this must be a struct")),
        };
        options.refuse_misplaced(&body, name)?;
        match &body {
            Body::Record(fields) => clash::refuse(&options, fields)?,
            Body::Tagged(all) => {
                all.iter().try_for_each(|it| clash::refuse(&options, &it.fields))?;
            }
            Body::Single(_) | Body::Names(_) => {}
        }
        if !matches!(role, Role::Aggregate | Role::Entity) {
            refuse_derives(&item)?;
            refuse_types(&body, by_value)?;
        }
        strip_helpers(&mut item);
        Ok(Self { role, options, body, item, by_value })
    }

    fn parse_struct(
        role: Role,
        options: &mut Options,
        owner: &TokenStream,
        fields: &Fields,
    ) -> Result<Body> {
        if let Some(open) = fields.iter().find(|it| !matches!(it.vis, syn::Visibility::Inherited)) {
            let advice = "a field cannot be public, or it could be changed without its rules; \
                          remove `pub`, and read it with its generated getter";
            return Err(Error::new_spanned(&open.vis, advice));
        }
        let attributes = fields.iter().flat_map(|field| &field.attrs);
        match role {
            Role::Aggregate | Role::Entity => refuse_idle(attributes, ON_ENTITY_FIELD, true)?,
            _ if options.from.is_some() => refuse_idle(attributes, ON_VIEW_FIELD, false)?,
            _ => refuse_idle(attributes, ON_FIELD, false)?,
        }
        let mut parsed = Field::parse_all(owner, fields)?;
        if let Fields::Unnamed(_) = fields {
            let (Some(mut field), true) = (parsed.pop(), parsed.is_empty() && role == Role::Value)
            else {
                let advice = "give the fields names; only a `#[value]` can have one unnamed field";
                return Err(Error::new_spanned(fields, advice));
            };
            options.hand_to(&mut field);
            return Ok(Body::Single(Box::new(field)));
        }
        if let Some(second) = parsed.iter().filter(|field| !field.flattened.is_empty()).nth(1) {
            let advice = "only one state can be flattened, since each has a part named `status`";
            return Err(Error::new(second.ident.span(), advice));
        }
        if role == Role::Aggregate {
            for (needed, example) in [("id", "id: Id<Self>"), ("events", "events: Events")] {
                if !parsed.iter().any(|field| field.name == needed) {
                    let advice = format!("an aggregate needs the field `{example}`");
                    return Err(Error::new_spanned(owner, advice));
                }
            }
        }
        if let Some(Subject::Field(subject)) = &options.subject
            && !parsed.iter().any(|field| field.ident == *subject)
        {
            let names: Vec<_> = parsed.iter().map(|field| field.name.as_str()).collect();
            return Err(keys::unknown(subject, "field", &names));
        }
        Ok(Body::Record(parsed))
    }

    pub(crate) fn name(&self) -> &Ident {
        &self.item.ident
    }

    /// The path of `ladework-model`. A crate of commands need not depend on it directly.
    pub(crate) fn model(&self) -> TokenStream {
        match self.role {
            Role::Command | Role::Query | Role::Call => quote!(::ladework_bus::__model),
            _ => quote!(::ladework_model),
        }
    }

    /// The fields of a struct. An enum has none of its own.
    pub(crate) fn fields(&self) -> &[Field] {
        match &self.body {
            Body::Single(field) => std::slice::from_ref(field),
            Body::Record(fields) => fields,
            Body::Names(_) | Body::Tagged(_) => &[],
        }
    }

    /// Whether it was written `struct Name;`, which stays as it is.
    pub(crate) fn is_unit(&self) -> bool {
        matches!(&self.item.data, Data::Struct(data) if matches!(data.fields, Fields::Unit))
    }

    /// Whether making one can fail. For a value it always can, so adding a rule breaks no caller.
    pub(crate) fn is_fallible(&self) -> bool {
        self.role == Role::Value
            || !self.options.checks.is_empty()
            || self.fields().iter().any(Field::can_be_refused)
    }
}

/// Refuses an attribute that would do nothing, since a misspelled rule must not go unnoticed.
/// Where the item is `kept` as written, the compiler judges the attributes that are not ours.
fn refuse_idle<'a>(
    attributes: impl IntoIterator<Item = &'a syn::Attribute>,
    known: &[&str],
    kept: bool,
) -> Result<()> {
    for name in attributes.into_iter().filter_map(|attribute| attribute.path().get_ident()) {
        let is_one_of = |names: &[&str]| names.iter().any(|known| name == known);
        if name == "serde" {
            let advice = "`#[serde]` does nothing here; use `#[input(..)]` or `#[output(..)]`";
            return Err(Error::new(name.span(), advice));
        }
        let is_foreign = is_one_of(&["doc", "allow", "expect"]) || (kept && !is_one_of(HELPERS));
        if !is_foreign && !is_one_of(known) {
            return Err(keys::unknown(name, "attribute", known));
        }
    }
    Ok(())
}

fn refuse_types(body: &Body, nested_options_too: bool) -> Result<()> {
    let refuse = |field: &Field| {
        let is_nested = field.ty.nullable().is_some_and(|inner| inner.nullable().is_some());
        if nested_options_too && is_nested {
            let advice = "this would read a field that is left out and one that is null as the \
                          same; write `Patch<T>`, which tells absent, null and a value apart";
            return Err(Error::new_spanned(&field.ty, advice));
        }
        let Some(name) = field.ty.mutable_part() else { return Ok(()) };
        let advice = format!(
            "`{name}` could change after the rules have run; hold the plain value, and change it \
             through a `with_*` copy"
        );
        Err(Error::new(name.span(), advice))
    };
    match body {
        Body::Single(field) => refuse(field),
        Body::Record(fields) => fields.iter().try_for_each(refuse),
        Body::Names(all) | Body::Tagged(all) => {
            all.iter().flat_map(|variant| &variant.fields).try_for_each(refuse)
        }
    }
}

fn refuse_derives(item: &DeriveInput) -> Result<()> {
    let advice = "remove this `derive`: the usual traits are already implemented, through the \
                  rules; for `Copy`, `Ord` or `Default`, add the option `copy`, `ordered` or `default`";
    match item.attrs.iter().find(|attribute| attribute.path().is_ident("derive")) {
        Some(derive) => Err(Error::new_spanned(derive, advice)),
        None => Ok(()),
    }
}

/// Removes the attributes that only these macros know.
pub(crate) fn strip_helpers(item: &mut DeriveInput) {
    let strip = |attributes: &mut Vec<syn::Attribute>| {
        attributes.retain(|it| !HELPERS.iter().any(|helper| it.path().is_ident(helper)));
        attributes.retain(|it| !it.path().is_ident("serde"));
    };
    match &mut item.data {
        Data::Struct(data) => data.fields.iter_mut().for_each(|field| strip(&mut field.attrs)),
        Data::Enum(data) => {
            for variant in &mut data.variants {
                strip(&mut variant.attrs);
                variant.fields.iter_mut().for_each(|field| strip(&mut field.attrs));
            }
        }
        Data::Union(_) => {}
    }
}
