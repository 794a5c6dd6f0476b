//! What the tests share.

use std::fmt::Debug;

use ladework_model::{Input, ReadError, Reading, SealError, Sealer, Violations};

/// Each violation as `pointer code`.
pub(crate) fn codes(found: &Violations) -> Vec<String> {
    found.iter().map(|it| format!("{} {}", it.pointer(), it.code()).trim().to_owned()).collect()
}

#[track_caller]
pub(crate) fn invalid<T: Debug>(read: Result<T, ReadError>) -> Violations {
    match read {
        Err(ReadError::Invalid(found)) => found,
        other => panic!("expected violations, and got {other:?}"),
    }
}

#[track_caller]
pub(crate) fn read<T: Input>(json: &str) -> T {
    Reading::api().json(json).unwrap()
}

#[track_caller]
pub(crate) fn refusals<T: Input + Debug>(json: &str) -> Vec<String> {
    codes(&invalid(Reading::api().json::<T>(json)))
}

/// The message of the panic that `test` must end in.
#[track_caller]
pub(crate) fn panic_of(test: fn()) -> String {
    *std::panic::catch_unwind(test).expect_err("it should have panicked").downcast().unwrap()
}

/// Seals text by writing it backwards after the key's name.
pub(crate) struct Mirror(pub(crate) &'static str);

impl Sealer for Mirror {
    fn seal(&self, plain: &str) -> Result<String, SealError> {
        Ok(self.0.chars().chain(plain.chars().rev()).collect())
    }

    fn open(&self, sealed: &str) -> Result<String, SealError> {
        let mirrored = sealed.strip_prefix(self.0).ok_or_else(|| SealError::new("wrong key"))?;
        Ok(mirrored.chars().rev().collect())
    }
}
