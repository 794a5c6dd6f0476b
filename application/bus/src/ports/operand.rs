//! Fields and their values, without their types.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use ladework_model::{Aggregate, Data, Reading};

use crate::reading::parts::{self, PartKind};
use crate::{Fault, Field, Json};

/// A value that a field is compared with.
///
/// Values sort by their parts: first those that are text, such as a currency, and then the numbers
/// and times. Text sorts by its bytes.
#[derive(Clone)]
pub struct Operand {
    forms: [Arc<dyn Any + Send + Sync>; 2],
    json: Json,
    pub(crate) rank: Vec<String>,
}

impl Operand {
    pub(crate) fn of<T: Data>(value: T) -> Result<Self, Fault> {
        let (parts, json) = (parts::of::<T>()?, parts::stored(&value)?);
        let (texts, numbers): (Vec<_>, Vec<_>) =
            parts.iter().partition(|it| it.kind == PartKind::Text);
        let rank = texts.into_iter().chain(numbers).map(|part| {
            let mut rank = String::new();
            part.rank(&json, &mut rank);
            rank
        });
        Ok(Self {
            rank: rank.collect(),
            forms: [Arc::new(value.clone()), Arc::new(Some(value))],
            json,
        })
    }

    /// The value as its own type, and as an `Option` of that. The field has one of the two.
    pub fn forms(&self) -> [&dyn Any; 2] {
        self.forms.each_ref().map(|form| &**form as &dyn Any)
    }

    /// The value in stored form.
    pub fn json(&self) -> &Json {
        &self.json
    }
}

/// It may be personal.
impl fmt::Debug for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Operand")
    }
}

/// A [`Field`] of any type.
#[derive(Clone)]
pub struct AnyField {
    name: &'static str,
    read: Arc<Reader>,
    pub(crate) parse: fn(&Json) -> Option<Operand>,
}

type Reader = dyn Fn(&dyn Any) -> Option<Operand> + Send + Sync;

impl AnyField {
    /// Forgets the field's types.
    pub fn of<A: Aggregate, T: Data>(Field { name, get }: Field<A, T>) -> Self {
        Self {
            name,
            read: Arc::new(move |state| Operand::of(get(state.downcast_ref()?)?).ok()),
            parse: |json| Operand::of::<T>(Reading::stored().from(json).ok()?).ok(),
        }
    }

    /// The name of the aggregate's field, or else of a column.
    pub fn name(&self) -> &'static str {
        self.name
    }

    pub(crate) fn of_aggregate(&self, state: &dyn Any) -> Option<Operand> {
        (self.read)(state)
    }
}

impl fmt::Debug for AnyField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
