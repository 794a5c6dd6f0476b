//! What the commands that the bus derives from others have in common.

use ladework_model::dto;

use crate::{Json, Problem};

const LONGEST_NAME: usize = 160;

/// A message's name with a suffix, put together at compile time.
pub(crate) struct Name([u8; LONGEST_NAME], usize);

impl Name {
    pub(crate) const fn of(name: &str, suffix: &str) -> Self {
        let (mut bytes, length) = ([0; LONGEST_NAME], name.len() + suffix.len());
        assert!(length <= LONGEST_NAME, "the message's name is too long");
        let (head, tail) = bytes.split_at_mut(length).0.split_at_mut(name.len());
        head.copy_from_slice(name.as_bytes());
        tail.copy_from_slice(suffix.as_bytes());
        Self(bytes, length)
    }

    pub(crate) const fn as_str(&self) -> &str {
        match str::from_utf8(self.0.split_at(self.1).0) {
            Ok(name) => name,
            Err(_) => panic!("two texts make a text"),
        }
    }
}

/// A [`Problem`] in a command's payload.
#[dto]
pub(crate) struct Reason {
    code: String,
    #[personal]
    detail: String,
}

impl Reason {
    /// The text may come from another service, and no command can hold a NUL.
    pub(crate) fn of(problem: &Problem) -> Self {
        Self::new(problem.code().replace('\0', ""), problem.detail().replace('\0', ""))
    }

    pub(crate) fn json(problem: &Problem) -> Json {
        let reason = Self::of(problem);
        serde_json::json!({"code": reason.code(), "detail": reason.detail()})
    }

    pub(crate) fn problem(&self) -> Problem {
        Problem::new(self.code(), self.detail())
    }
}
