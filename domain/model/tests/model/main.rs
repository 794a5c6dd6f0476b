//! The toolkit, used as a team would use it.

mod field_types;
mod support;
mod values;
