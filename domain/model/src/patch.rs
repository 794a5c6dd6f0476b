//! Absent, null and present as three states.

/// Whether a field was left out, sent as null or given a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Presence {
    /// Left out.
    Absent,
    /// Null, or `None`.
    Null,
    /// Has a value.
    Present,
}

/// A change to an optional field: keep it, clear it or set it.
///
/// ```
/// # use ladework_model::Patch;
/// let mut phone = Some("555 0100");
/// Patch::Absent.apply_to(&mut phone);
/// assert_eq!(phone, Some("555 0100"));
/// Patch::Null.apply_to(&mut phone);
/// assert_eq!(phone, None);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Patch<T> {
    /// The field was left out. It skips its rules and is left out of the output.
    #[default]
    Absent,
    /// The field was sent as null.
    Null,
    /// The field was sent with a value.
    Present(T),
}

impl<T> Patch<T> {
    /// Whether the field was left out.
    pub fn is_absent(&self) -> bool {
        matches!(self, Self::Absent)
    }

    /// Whether the field was sent as null.
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// The value, if there is one.
    pub fn value(&self) -> Option<&T> {
        self.as_ref().into_option().flatten()
    }

    /// The value to change, if there is one.
    pub fn value_mut(&mut self) -> Option<&mut T> {
        match self {
            Self::Present(value) => Some(value),
            Self::Absent | Self::Null => None,
        }
    }

    /// Borrows the value.
    pub fn as_ref(&self) -> Patch<&T> {
        match self {
            Self::Absent => Patch::Absent,
            Self::Null => Patch::Null,
            Self::Present(value) => Patch::Present(value),
        }
    }

    /// Converts the value, if there is one.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Patch<U> {
        match self {
            Self::Absent => Patch::Absent,
            Self::Null => Patch::Null,
            Self::Present(value) => Patch::Present(convert(value)),
        }
    }

    /// What the field is to become, or `None` if it is to be kept.
    pub fn into_option(self) -> Option<Option<T>> {
        match self {
            Self::Absent => None,
            Self::Null => Some(None),
            Self::Present(value) => Some(Some(value)),
        }
    }

    /// Keeps, clears or sets `target`.
    pub fn apply_to(self, target: &mut Option<T>) {
        if let Some(new) = self.into_option() {
            *target = new;
        }
    }
}

impl<T> From<Option<T>> for Patch<T> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Self::Present)
    }
}
