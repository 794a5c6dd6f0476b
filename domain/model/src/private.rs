//! What the macros' output calls. Not a supported interface.

pub use serde;

pub use crate::cast::{Lifted, cast_input, input_shape, output_shape};
pub use crate::declared::{
    CallNewToMake, Declared, FloatHash, Given, build, check_field, default_of, display_json,
    is_sent, literal, no_rules, now, parse_json, parse_printed, parse_text, read_record,
    read_single, stated_default, violations, wrapped,
};
pub use crate::immutable::assert_immutable;
pub use crate::names::{FieldNames, Names, case};
pub use crate::reading::{Record, Rest, Slot, Tagged, read_fields, read_tagged, read_variant};
pub use crate::rules::operand::{Blank, Text};
pub use crate::secret::{Redacted, Secret};
pub use crate::shape::describe_once;
pub use crate::status::{guard, take};
pub use crate::writing::RecordWriter;
