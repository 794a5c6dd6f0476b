//! Reading by something other than an id: lookups, lists and projections.

pub(crate) mod amounts;
pub(crate) mod cursor;
pub(crate) mod field;
pub(crate) mod filter;
pub(crate) mod list;
pub(crate) mod parts;
pub(crate) mod projection;
