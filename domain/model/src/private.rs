//! What the macros' output calls. Not a supported interface.

pub use inventory;
pub use serde;

pub use crate::aggregate::{Unsavable, check_save, on_the_way};

pub use crate::cast::{Lifted, cast_input, input_shape, output_shape};
pub use crate::declared::{
    CallNewToMake, Declared, Given, build, check_field, default_of, display_json, hash_float,
    is_sent, literal, no_rules, now, parse_json, parse_printed, parse_text, read_record,
    read_single, stated_default, violations, wrapped,
};
pub use crate::enforce::{Field, OfAnything, OfData, OfParts, Part};
pub use crate::fields::{Fields, Source, Visitor};
pub use crate::immutable::assert_immutable;
pub use crate::listing::{EventType, Listing};
pub use crate::names::{FieldNames, Names, case};
pub use crate::personal::{
    Erase, EraseAnything, EraseData, EraseParts, Eraser, Marked, Marks, Traces,
};
pub use crate::probe::{ByValue, CopyOrRef, Getter, Otherwise, Probe, Walk};
pub use crate::reading::{Record, Rest, Slot, Tagged, read_fields, read_tagged, read_variant};
pub use crate::rules::operand::{Blank, Text};
pub use crate::secret::{Redacted, Secret};
pub use crate::shape::describe_once;
pub use crate::state::{
    MadeFromOutside, Trail, UnmadeMove, advance, certain, from_held, held, held_in,
};
pub use crate::status::{guard, take};
pub use crate::stored::{as_stored, is_stored};
pub use crate::taken::Taken;
#[cfg(feature = "proptest")]
pub use crate::testing::anatomy::{Anatomy, Reload};
#[cfg(feature = "proptest")]
pub use crate::testing::generate::{accepts, sample, sizes};
pub use crate::writing::RecordWriter;

/// Lists an aggregate's `Anatomy`.
#[cfg(feature = "proptest")]
#[doc(hidden)]
#[macro_export]
macro_rules! __list_aggregate {
    ($aggregate:ty, $walks:expr) => {
        $crate::__private::inventory::submit!($crate::__private::Anatomy::of::<$aggregate>($walks));
    };
}

/// Only tests need the list.
#[cfg(not(feature = "proptest"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __list_aggregate {
    ($aggregate:ty, $walks:expr) => {};
}
