//! What a use case starts with: `use ladework_bus::prelude::*;`
//!
//! It includes [the model's prelude](ladework_model::prelude), and its macros too return each `Copy`
//! field by value.

pub use ladework_macros::{command_by_value as command, query_by_value as query};
pub use ladework_model::prelude::*;

pub use crate::{Answer, Failed, Failure, Fault, Handle, Outcome, UnitOfWork, View};
pub use crate::{Answered, Attempt, CallResult, Perform, call};
pub use crate::{Cursor, Filter, List, Page, Rows, Sum, Sums, between, field, list, policy};
