//! The structures that a shape can have.

use super::Shape;
use crate::{Json, Machine};

/// The structure of a value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Kind {
    /// Null and nothing else: `()`.
    Unit,
    /// True or false.
    Bool,
    /// A whole number. The bounds are its Rust type's; rules may narrow them.
    Integer {
        /// The least that the type holds.
        min: i128,
        /// The most that the type holds.
        max: i128,
    },
    /// A finite floating-point number.
    Float,
    /// An exact number, written as text in every form and also read from a number.
    Decimal,
    /// Text without NUL.
    Text,
    /// An instant: RFC 3339 text in JSON, and whole microseconds since 1970 in a column.
    Timestamp,
    /// A day, as `YYYY-MM-DD` in every form.
    Date,
    /// A time of day, as `HH:MM:SS` in every form.
    Time,
    /// One of several names.
    Enum {
        /// The names. They have no fields.
        variants: Vec<Variant>,
        /// The table, if this is a status.
        machine: Option<&'static Machine>,
    },
    /// Any number of one shape, in order.
    List(Box<Shape>),
    /// An object whose keys are data.
    Map {
        /// What each key is the text of.
        key: Box<Shape>,
        /// Each value.
        value: Box<Shape>,
    },
    /// A value or null. As a field it may be left out, which means null.
    Optional(Box<Shape>),
    /// A value, null, or left out, which is a state of its own.
    Patch(Box<Shape>),
    /// An object with named fields.
    Record {
        /// The fields, in order.
        fields: Vec<Field>,
        /// Whether input may have other fields.
        allow_unknown: bool,
    },
    /// An object in which one field says which other fields it has.
    Tagged {
        /// The name of that field.
        tag: &'static str,
        /// The alternatives.
        variants: Vec<Variant>,
        /// Whether input may have other fields.
        allow_unknown: bool,
    },
    /// Any of several shapes, for input that can be spelled in several ways. The usual one is first.
    Either(Vec<Shape>),
    /// Any JSON.
    Any,
}

/// One alternative of an enum.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variant {
    /// Its name in every form.
    pub name: &'static str,
    /// Other names that input takes.
    pub aliases: &'static [&'static str],
    /// Its doc comment, or nothing.
    pub doc: &'static str,
    /// Its fields, in a tagged enum.
    pub fields: Vec<Field>,
}

impl Variant {
    /// A variant with a name and nothing else.
    pub fn new(name: &'static str) -> Self {
        Self { name, aliases: &[], doc: "", fields: Vec::new() }
    }
}

/// What a field holds when input leaves it out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum FieldDefault {
    /// The time of reading.
    Now,
    /// Empty text, which a rule about the whole takes only in some cases.
    Blank,
    /// This value, in the stored form. Null if it is secret.
    Value(Json),
}

/// One field of a record or a variant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Field {
    /// Its own name, as in Rust and in the stored forms.
    pub name: &'static str,
    /// Its doc comment, or nothing.
    pub doc: &'static str,
    /// What it holds.
    pub shape: Shape,
    /// Every name that input takes for it, its own first.
    pub input_names: Vec<String>,
    /// Its name in output.
    pub output_name: String,
    /// Its default. Where the shape is not nullable, null also means the default.
    pub default: Option<FieldDefault>,
    /// Whether output leaves it out.
    pub hidden: bool,
    /// Whether only output has it.
    pub computed: bool,
}

impl Field {
    /// A field that has one name in every form.
    pub fn new(name: &'static str, shape: Shape) -> Self {
        Self {
            name,
            doc: "",
            shape,
            input_names: vec![name.to_owned()],
            output_name: name.to_owned(),
            default: None,
            hidden: false,
            computed: false,
        }
    }

    /// Whether input must have it.
    pub fn is_required(&self) -> bool {
        self.default.is_none() && !self.shape.is_nullable()
    }
}
