//! The options in a macro's own parentheses.

use proc_macro2::{Span, TokenStream};
use syn::meta::ParseNestedMeta;
use syn::parse::Parser;
use syn::{Error, Expr, Ident, LitStr, Path, Result, Type};

use super::form::{InputForm, OutputForm};
use super::rename::Rename;
use super::{Body, Field, FieldDefault, Personal, Role, Rules, keys};

const OF_DATA: &[&str] = &[
    "check", "message", "code", "input", "output", "secret", "copy", "default", "example",
    "generate", "by_hand",
];
const LIMITS: &[&str] = &["limits", "at_once", "per_second", "timeout", "attempts", "backoff"];
const BY_HAND: &[&str] = &["new", "Debug", "Display", "FromStr", "Input", "Output", "Describe"];

pub(crate) enum Subject {
    Field(Ident),
    Function(Path),
}

#[derive(Default)]
pub(crate) struct Options {
    /// The rules of a one-field value. Their message and code are also those of `checks`.
    pub(crate) rules: Rules,
    /// Rules about the whole, each a `fn(&Self)`.
    pub(crate) checks: Vec<Path>,
    pub(crate) input: InputForm,
    pub(crate) output: OutputForm,
    pub(crate) secret: bool,
    pub(crate) personal: Option<Personal>,
    pub(crate) copy: bool,
    pub(crate) ordered: bool,
    pub(crate) default: Option<FieldDefault>,
    pub(crate) examples: Vec<Expr>,
    pub(crate) generator: Option<Path>,
    by_hand: Vec<Ident>,
    pub(crate) tag: Option<LitStr>,
    pub(crate) name: Option<LitStr>,
    pub(crate) version: Option<Expr>,
    pub(crate) priority: Option<Expr>,
    /// A call's limits, each with its key.
    pub(crate) limits: Vec<(String, Expr)>,
    pub(crate) upcast: Option<Path>,
    pub(crate) subject: Option<Subject>,
    pub(crate) reply: Option<Type>,
    pub(crate) key: Option<Type>,
    /// The type that a view is taken from.
    pub(crate) from: Option<Type>,
}

fn keys_of(role: Role) -> Vec<&'static str> {
    let of_stored = ["name", "reply", "subject", "subject_with", "version", "upcast"];
    let mut keys = match role {
        Role::Value => [Rules::KEYS, OF_DATA, &["cast", "ordered", "personal", "tag"]].concat(),
        Role::Dto => [OF_DATA, &["tag", "from", "personal"]].concat(),
        Role::Event => [OF_DATA, &["name", "version", "upcast"]].concat(),
        Role::Command => [OF_DATA, &of_stored, &["priority"]].concat(),
        Role::Call => [OF_DATA, &of_stored, LIMITS].concat(),
        Role::Query => [OF_DATA, &["name", "reply"]].concat(),
        Role::Aggregate => vec!["key", "name", "check"],
        Role::Entity => vec!["check"],
    };
    keys.sort_unstable();
    keys.dedup();
    keys
}

impl Options {
    pub(super) fn parse(role: Role, tokens: TokenStream) -> Result<Self> {
        let (mut options, known) = (Self::default(), keys_of(role));
        syn::meta::parser(|meta| options.add(&meta, &known)).parse2(tokens)?;
        let missing = match role {
            Role::Query if options.reply.is_none() => {
                "say what it answers: `#[query(reply = Type)]`"
            }
            Role::Aggregate if options.key.is_none() => {
                "say what identifies it: `#[aggregate(key = Type)]`"
            }
            _ => return Ok(options),
        };
        Err(Error::new(Span::call_site(), missing))
    }

    fn add(&mut self, meta: &ParseNestedMeta<'_>, known: &[&str]) -> Result<()> {
        match keys::key(meta, known)?.as_str() {
            "check" => self.checks.push(keys::value(meta)?),
            "input" => meta.parse_nested_meta(|it| self.input.add(&it, InputForm::ON_TYPE))?,
            "output" => meta.parse_nested_meta(|it| self.output.add(&it, OutputForm::ON_TYPE))?,
            "cast" => {
                self.input.cast = Some(keys::value(meta)?);
                self.output.cast.clone_from(&self.input.cast);
            }
            "secret" => self.secret = true,
            "personal" => self.personal = Some(Personal(keys::optional(meta)?)),
            "copy" => self.copy = true,
            "ordered" => self.ordered = true,
            "default" => self.default = Some(FieldDefault::new(keys::optional(meta)?)),
            "example" => self.examples.push(keys::value(meta)?),
            "generate" => self.generator = Some(keys::value(meta)?),
            "by_hand" => {
                self.by_hand.extend(keys::list(meta)?);
                if let Some(item) = self.by_hand.iter().find(|it| !BY_HAND.iter().any(|k| *it == k))
                {
                    return Err(keys::unknown(item, "item", BY_HAND));
                }
            }
            "tag" => self.tag = Some(keys::value(meta)?),
            "name" => self.name = Some(keys::value(meta)?),
            "version" => self.version = Some(keys::value(meta)?),
            "priority" => self.priority = Some(keys::value(meta)?),
            "upcast" => self.upcast = Some(keys::value(meta)?),
            "subject" => self.subject = Some(Subject::Field(keys::value(meta)?)),
            "subject_with" => self.subject = Some(Subject::Function(keys::value(meta)?)),
            "reply" => self.reply = Some(keys::value(meta)?),
            "from" => self.from = Some(keys::value(meta)?),
            "key" => self.key = Some(keys::value(meta)?),
            key if LIMITS.contains(&key) => self.limits.push((key.to_owned(), keys::value(meta)?)),
            _ => self.rules.add(meta)?,
        }
        Ok(())
    }

    /// Moves to the only field of a value what was said about it on the type.
    pub(super) fn hand_to(&mut self, field: &mut Field) {
        let wording = Rules {
            message: self.rules.message.clone(),
            code: self.rules.code.clone(),
            ..Rules::default()
        };
        let rules = std::mem::replace(&mut self.rules, wording);
        if !rules.is_empty() {
            field.rules.insert(0, rules);
        }
        field.input.cast = self.input.cast.take().or(field.input.cast.take());
        field.output.cast = self.output.cast.take().or(field.output.cast.take());
        field.input.default.clone_from(&self.default);
        self.secret |= std::mem::take(&mut field.secret);
    }

    pub(super) fn refuse_misplaced(&self, body: &Body, name: &Ident) -> Result<()> {
        let is_enum = matches!(body, Body::Names(_) | Body::Tagged(_));
        let is_record = matches!(body, Body::Record(_));
        let mut renames = self.input.renames.iter().chain(&self.output.rename);
        let has_rename = renames.clone().next().is_some();
        let advice = if !self.rules.is_empty() {
            "only a value with one unnamed field takes rules on the type; \
             put each on its field, as `#[rule(..)]`"
        } else if self.input.cast.is_some() || self.output.cast.is_some() {
            "only a value with one unnamed field takes a cast on the type; put it on a field"
        } else if renames.any(|rename| matches!(rename, Rename::To(_))) {
            "a quoted name is for one field; on a type, name a transform such as `rename = camel`"
        } else if matches!(body, Body::Names(_) | Body::Single(_)) && has_rename {
            "`rename` maps the names of fields, and this type has none; \
             to rename a variant, give it `#[name(\"..\")]`"
        } else if is_enum && !self.checks.is_empty() {
            "anyone can build a variant, so a `check` could be skipped; wrap the enum in a struct"
        } else if is_enum && self.from.is_some() {
            "only a struct can be taken `from` another type; implement `From` by hand"
        } else if !is_enum && self.tag.is_some() {
            "only an enum has a `tag`; remove it"
        } else if !is_record && !self.output.computed.is_empty() {
            "only a struct with named fields can have `computed` fields; give its field a name"
        } else if is_record && !matches!(self.default, None | Some(FieldDefault::Trait)) {
            "write `default` alone, and give each field its own with `#[input(default = ..)]`"
        } else if is_enum && !matches!(self.default, None | Some(FieldDefault::Code(_))) {
            "name the variant: `default = Self::Variant`"
        } else if matches!(self.default, Some(FieldDefault::Now)) {
            "a value has no clock; put `#[input(default = now)]` on the field of a command"
        } else {
            return Ok(());
        };
        Err(Error::new(name.span(), advice))
    }

    /// Whether `item` is to be generated, and is not left to the user.
    pub(crate) fn generates(&self, item: &str) -> bool {
        !self.by_hand.iter().any(|left| left == item)
    }
}
