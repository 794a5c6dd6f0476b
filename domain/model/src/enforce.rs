//! Holds each field of an entity to its rules, whatever its type, before a save.
//!
//! A macro cannot see a field's type, so it calls `(&mut &mut &mut Field(..)).enforce()`. Method
//! lookup then takes the first of the three traits here that the type allows.

use crate::{Input, Violations};

/// An `#[entity]`, or a container of them.
pub trait Part {
    /// Applies its rules and checks, and those of the entities inside it.
    fn enforce_rules(&mut self) -> Result<(), Violations>;
}

impl<T: Part> Part for Option<T> {
    fn enforce_rules(&mut self) -> Result<(), Violations> {
        self.as_mut().map_or(Ok(()), T::enforce_rules)
    }
}

impl<T: Part> Part for Box<T> {
    fn enforce_rules(&mut self) -> Result<(), Violations> {
        T::enforce_rules(self)
    }
}

impl<T: Part> Part for Vec<T> {
    fn enforce_rules(&mut self) -> Result<(), Violations> {
        self.iter_mut().enumerate().try_for_each(|(index, item)| {
            item.enforce_rules().map_err(|broken| broken.under(&format!("/{index}")))
        })
    }
}

/// A field on its way to the right trait.
#[derive(Debug)]
pub struct Field<'a, T>(pub &'a mut T);

/// For a field that holds entities.
pub trait OfParts {
    /// Applies their rules.
    fn enforce(&mut self) -> Result<(), Violations>;
}

#[expect(clippy::mut_mut, reason = "each `&mut` is one step of the lookup")]
impl<T: Part> OfParts for &mut &mut Field<'_, T> {
    fn enforce(&mut self) -> Result<(), Violations> {
        self.0.enforce_rules()
    }
}

/// For a field that holds data.
pub trait OfData {
    /// Refuses what no reading would give, such as text with a NUL.
    fn enforce(&mut self) -> Result<(), Violations>;
}

impl<T: Input> OfData for &mut Field<'_, T> {
    fn enforce(&mut self) -> Result<(), Violations> {
        self.0.admit()
    }
}

/// For a field of any other type.
pub trait OfAnything {
    /// Nothing is known of it.
    fn enforce(&mut self) -> Result<(), Violations> {
        Ok(())
    }
}

impl<T> OfAnything for Field<'_, T> {}
