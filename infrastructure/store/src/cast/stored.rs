//! The model's stored form, as the casts use it.

use ladework_model::{ReadError, Reading, SealError, Sealer, Writing};

use super::CastError;

/// Leaves a secret as it is. A column that holds one is always encrypted, whole, by the table,
/// which binds it to its row and can compare plain values before it does.
struct LeftToTheTable;

impl Sealer for LeftToTheTable {
    fn seal(&self, plain: &str) -> Result<String, SealError> {
        Ok(plain.to_owned())
    }

    fn open(&self, sealed: &str) -> Result<String, SealError> {
        Ok(sealed.to_owned())
    }
}

pub(super) fn reading() -> Reading<'static> {
    Reading::stored().sealer(&LeftToTheTable)
}

pub(super) fn writing() -> Writing<'static> {
    Writing::stored().sealer(&LeftToTheTable)
}

impl From<ReadError> for CastError {
    fn from(error: ReadError) -> Self {
        match error {
            ReadError::Malformed(reason) => Self::new(format!("malformed JSON: {reason}")),
            ReadError::Invalid(violations) => violations.into(),
            ReadError::Sealed(why) => Self::new(why),
        }
    }
}
