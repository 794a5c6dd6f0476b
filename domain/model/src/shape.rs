//! The one description of a type, from which schemas, forms, importers and columns are derived.
//!
//! A [`Shape`] covers all four [`Form`]s of its type. Call [`Shape::in_form`] once, then walk the
//! result:
//!
//! ```
//! use ladework_model::Describe;
//! use ladework_model::shape::{Form, Kind};
//!
//! let shape = Option::<u8>::shape().in_form(Form::Input);
//! assert!(shape.is_nullable());
//! assert!(matches!(shape.present().kind, Kind::Integer { min: 0, max: 255 }));
//! ```

mod form;
mod kind;
mod limit;
mod rule;

use std::any::TypeId;
use std::cell::RefCell;

pub use self::form::Form;
pub use self::kind::{Field, FieldDefault, Kind, Variant};
pub use self::limit::Limit;
pub use self::rule::Rule;
use crate::{Dice, Input, Json, Reading};

/// A type's structure, rules and documentation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shape {
    /// The name of a declared type. Primitives and collections have none.
    pub name: Option<&'static str>,
    /// The type's doc comment, or nothing.
    pub doc: &'static str,
    /// Its structure.
    pub kind: Kind,
    /// Its rules. Those of an optional value are on the shape inside.
    pub rules: Vec<Rule>,
    /// Whether it is redacted in output and sealed in the stored forms. `kind` is of the plain value.
    pub secret: bool,
    /// Valid values, in the stored form.
    pub examples: Vec<Json>,
    pub(crate) forms: Vec<(Form, Shape)>,
    pub(crate) generator: Option<fn(&mut Dice) -> Json>,
    pub(crate) accepts: Option<fn(&str) -> bool>,
    /// Where a type holds itself, what describes one more level.
    pub(crate) recursion: Option<fn() -> Shape>,
    /// In the input form, the names of computed fields, which input passes over.
    pub(crate) ignored: Vec<String>,
    /// If it is personal: what stands in for it once it is erased, or null for the usual.
    pub(crate) personal: Option<Json>,
    /// For an id, the name of its aggregate.
    pub(crate) identifies: Option<&'static str>,
}

impl Shape {
    /// A shape with no name and no rules.
    pub fn new(kind: Kind) -> Self {
        Self {
            name: None,
            doc: "",
            kind,
            rules: Vec::new(),
            secret: false,
            examples: Vec::new(),
            forms: Vec::new(),
            generator: None,
            accepts: None,
            recursion: None,
            ignored: Vec::new(),
            personal: None,
            identifies: None,
        }
    }

    /// An object with these fields and no others.
    pub fn record(fields: impl IntoIterator<Item = Field>) -> Self {
        Self::new(Kind::Record { fields: fields.into_iter().collect(), allow_unknown: false })
    }

    /// Gives it a type's name and documentation.
    #[must_use]
    pub fn named(mut self, name: &'static str, doc: &'static str) -> Self {
        self.name = Some(name);
        self.doc = doc;
        self
    }

    /// Adds a rule. On an optional value, the rule is for the value inside.
    #[must_use]
    pub fn rule(mut self, rule: Rule) -> Self {
        self.present_mut().rules.push(rule);
        self
    }

    /// Changes the shape of a list's items.
    #[must_use]
    pub fn each(mut self, change: impl FnOnce(Self) -> Self) -> Self {
        if let Kind::List(item) = &mut self.present_mut().kind {
            **item = change(std::mem::replace(item, Self::new(Kind::Any)));
        }
        self
    }

    /// Marks it secret. On an optional value, the mark is for the value inside.
    #[must_use]
    pub fn secret(mut self) -> Self {
        self.present_mut().secret = true;
        self
    }

    /// Adds a valid value, for documentation and for generated tests.
    #[must_use]
    pub fn example(mut self, example: impl Into<Json>) -> Self {
        self.examples.push(example.into());
        self
    }

    /// Makes generated tests draw values, in the stored form, from `generator`.
    #[must_use]
    pub fn generator(mut self, generator: fn(&mut Dice) -> Json) -> Self {
        self.generator = Some(generator);
        self
    }

    /// Lets generated tests ask `T` whether a candidate is valid, where its rules are code.
    #[must_use]
    pub fn checked_by<T: Input>(mut self) -> Self {
        self.accepts = Some(|json| Reading::stored().json::<T>(json).is_ok());
        self
    }

    /// Whether null is one of its values.
    pub fn is_nullable(&self) -> bool {
        matches!(self.kind, Kind::Optional(_) | Kind::Patch(_))
    }

    /// The shape inside any `Option` or `Patch`.
    pub fn present(&self) -> &Self {
        match &self.kind {
            Kind::Optional(inner) | Kind::Patch(inner) => inner.present(),
            _ => self,
        }
    }

    fn present_mut(&mut self) -> &mut Self {
        match self.kind {
            Kind::Optional(ref mut inner) | Kind::Patch(ref mut inner) => inner.present_mut(),
            _ => self,
        }
    }

    /// A record's fields. Any other kind has none.
    pub fn fields(&self) -> &[Field] {
        match &self.kind {
            Kind::Record { fields, .. } => fields,
            _ => &[],
        }
    }

    /// The record's field that has this name of its own.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields().iter().find(|field| field.name == name)
    }

    /// The steps that input goes through before it is checked.
    #[cfg(feature = "schema")]
    pub(crate) fn normalizers(&self) -> impl Iterator<Item = &'static str> {
        self.rules.iter().filter_map(|rule| match rule {
            Rule::Normalized(step) => Some(*step),
            _ => None,
        })
    }

    /// The fewest and the most characters or items.
    #[cfg(feature = "proptest")]
    pub(crate) fn sizes(&self) -> (usize, usize) {
        self.rules.iter().fold((0, usize::MAX), |(min, max), rule| match rule {
            Rule::MinChars(count) | Rule::MinItems(count) => (min.max(*count), max),
            Rule::MaxChars(count) | Rule::MaxItems(count) => (min, max.min(*count)),
            _ => (min, max),
        })
    }

    /// Whether it or anything in it is secret.
    pub fn has_secret(&self) -> bool {
        self.any(&|shape| shape.secret)
    }

    /// Whether `test` holds for it or for any shape in it.
    pub fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        let in_fields = |fields: &[Field]| fields.iter().any(|field| field.shape.any(test));
        test(self)
            || match &self.kind {
                Kind::List(inner) | Kind::Optional(inner) | Kind::Patch(inner) => inner.any(test),
                Kind::Map { key, value } => key.any(test) || value.any(test),
                Kind::Either(shapes) => shapes.iter().any(|shape| shape.any(test)),
                Kind::Record { fields, .. } => in_fields(fields),
                Kind::Tagged { variants, .. } => variants.iter().any(|it| in_fields(&it.fields)),
                _ => false,
            }
    }
}

/// Describes a `T`. Where a `T` holds a `T`, the inner one is [`Kind::Any`], so shapes are finite.
pub fn describe_once<T: 'static>(describe: fn() -> Shape) -> Shape {
    thread_local!(static OPEN: RefCell<Vec<TypeId>> = const { RefCell::new(Vec::new()) });
    if OPEN.with_borrow(|open| open.contains(&TypeId::of::<T>())) {
        let again = Shape { recursion: Some(describe), ..Shape::new(Kind::Any) };
        return again.rule(Rule::Custom("recursive"));
    }
    OPEN.with_borrow_mut(|open| open.push(TypeId::of::<T>()));
    let shape = describe();
    OPEN.with_borrow_mut(Vec::pop);
    shape
}
