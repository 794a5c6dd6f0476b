//! What the rules for text can be applied to.

use super::invisible::shown;
use crate::Patch;

/// Text, or a value that can be seen as text.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not text, so it cannot have `chars` or a `pattern`",
    note = "use `range = ..` for a number, or `items = ..` for the size of a list"
)]
pub trait Text {
    /// The text.
    fn text(&self) -> &str;
}

#[diagnostic::do_not_recommend]
impl<T: AsRef<str>> Text for T {
    #[inline]
    fn text(&self) -> &str {
        self.as_ref()
    }
}

/// Optional text.
#[diagnostic::on_unimplemented(
    message = "`blank_is_none` needs an `Option<String>` or a `Patch<String>`, not `{Self}`",
    note = "to refuse blank text, write `normalize(trim), chars = 1..`"
)]
pub trait Blank {
    /// Turns text that shows nothing into null, and says whether it did.
    fn clear_if_blank(&mut self) -> bool;
}

impl Blank for Option<String> {
    fn clear_if_blank(&mut self) -> bool {
        self.take_if(|text| shown(text).is_empty()).is_some()
    }
}

impl Blank for Patch<String> {
    fn clear_if_blank(&mut self) -> bool {
        let is_blank = self.value().is_some_and(|text| shown(text).is_empty());
        if is_blank {
            *self = Self::Null;
        }
        is_blank
    }
}
