//! Narrowing a shape to one of its forms.

use super::{Field, Kind, Rule, Shape};
use crate::REDACTED;

/// One of the ways that a value is spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// What [`Reading::api`](crate::Reading::api) takes.
    Input,
    /// What [`Writing::api`](crate::Writing::api) gives.
    Output,
    /// The stored form as JSON: queues, event logs and JSON columns.
    Stored,
    /// The stored form with a serializer that is not human-readable. Unless a type says otherwise,
    /// it has the shape of `Stored`.
    Columns,
}

impl Shape {
    /// Says that in `form` the value has another shape, as money does in columns.
    #[must_use]
    pub fn when(mut self, form: Form, shape: Self) -> Self {
        self.forms.insert(0, (form, shape));
        self
    }

    /// The shape that the value has in one form, at every depth.
    ///
    /// Casts and [`when`](Self::when) are applied. Computed fields are kept only for output, where
    /// hidden ones are dropped and a secret is the text `[redacted]`.
    #[must_use]
    pub fn in_form(&self, form: Form) -> Self {
        let mut shape = self.clone();
        shape.narrow(form);
        shape
    }

    fn narrow(&mut self, form: Form) {
        let mut forms = std::mem::take(&mut self.forms);
        let find = |wanted| forms.iter().position(|(form, _)| *form == wanted);
        let found = find(form).or_else(|| find(Form::Stored).filter(|_| form == Form::Columns));
        if let Some(index) = found {
            let secret = self.present().secret;
            self.personal = self.mark().cloned();
            let (_, mut other) = forms.swap_remove(index);
            other.present_mut().secret |= secret;
            other.narrow(form);
            (self.kind, self.rules, self.secret) = (other.kind, other.rules, other.secret);
            self.ignored = other.ignored;
            if form != Form::Stored {
                self.examples = other.examples;
            }
        } else {
            self.narrow_parts(form);
        }
        if self.secret && form == Form::Output {
            self.kind = Kind::Text;
            self.rules = vec![Rule::OneOf(vec![REDACTED.into()])];
            self.examples.clear();
        }
    }

    fn narrow_parts(&mut self, form: Form) {
        if form == Form::Input {
            let computed = self.fields().iter().filter(|field| field.computed);
            let names: Vec<_> = computed.map(|field| field.output_name.clone()).collect();
            self.ignored.extend(names);
        }
        let narrow_fields = |fields: &mut Vec<Field>| {
            fields.retain(|it| if form == Form::Output { !it.hidden } else { !it.computed });
            for field in fields {
                field.shape.narrow(form);
            }
        };
        match &mut self.kind {
            Kind::List(inner) | Kind::Optional(inner) | Kind::Patch(inner) => inner.narrow(form),
            Kind::Map { key, value } => {
                key.narrow(form);
                value.narrow(form);
            }
            Kind::Either(shapes) => shapes.iter_mut().for_each(|shape| shape.narrow(form)),
            Kind::Record { fields, .. } => narrow_fields(fields),
            Kind::Tagged { variants, .. } => {
                for variant in variants {
                    narrow_fields(&mut variant.fields);
                }
            }
            _ => {}
        }
    }
}
