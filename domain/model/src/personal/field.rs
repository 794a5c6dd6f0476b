//! Erases each field of an entity, whatever its type. The lookup works as in [`crate::enforce`].

use super::Eraser;
use crate::shape::Form;
use crate::state::amend;
use crate::{Data, Json, ReadError, Reading, State, States, Violation, Violations, Writing};

/// An entity, a state, or a container of them.
pub trait Erase {
    /// Clears what is personal in it. It fails if what is left breaks a rule.
    fn erase(&mut self, eraser: &mut Eraser<'_>) -> Result<(), Violations>;

    /// As [`erase`](Self::erase), where all of it is marked.
    fn erase_all(&mut self, _: &mut Eraser<'_>) -> Result<(), Violations> {
        Err(Violation::new("not_erasable", "cannot be personal as a whole; mark its fields").into())
    }
}

impl<T: Erase> Erase for Option<T> {
    fn erase(&mut self, eraser: &mut Eraser<'_>) -> Result<(), Violations> {
        self.as_mut().map_or(Ok(()), |inner| inner.erase(eraser))
    }

    fn erase_all(&mut self, eraser: &mut Eraser<'_>) -> Result<(), Violations> {
        self.take().erase(eraser)
    }
}

impl<T: Erase> Erase for Box<T> {
    fn erase(&mut self, eraser: &mut Eraser<'_>) -> Result<(), Violations> {
        T::erase(self, eraser)
    }
}

impl<T: Erase> Erase for Vec<T> {
    fn erase(&mut self, eraser: &mut Eraser<'_>) -> Result<(), Violations> {
        self.iter_mut().try_for_each(|item| item.erase(eraser))
    }

    fn erase_all(&mut self, eraser: &mut Eraser<'_>) -> Result<(), Violations> {
        std::mem::take(self).erase(eraser)
    }
}

impl<S: States> Erase for State<S> {
    fn erase(&mut self, eraser: &mut Eraser<'_>) -> Result<(), Violations> {
        let mut state = self.get();
        Marked(&mut state, None).erase_data(eraser)?;
        amend(self, "erase", state);
        Ok(())
    }
}

/// A field on its way to the right trait, with its stand-in or null if it is marked.
#[derive(Debug)]
pub struct Marked<'a, T>(pub &'a mut T, pub Option<Json>);

impl<T: Data> Marked<'_, T> {
    fn erase_data(&mut self, eraser: &mut Eraser<'_>) -> Result<(), Violations> {
        let shape = self.1.take().into_iter().fold(T::shape(), crate::Shape::personal_as);
        if !shape.has_personal() {
            return Ok(());
        }
        let broken = |why: &dyn std::fmt::Display| Violation::new("not_erasable", why.to_string());
        let tree = Writing::stored().sealer(eraser.sealer).tree(self.0);
        let mut tree = tree.map_err(|why| broken(&why))?;
        eraser.erase(&mut tree, &shape.in_form(Form::Stored));
        *self.0 = Reading::stored().sealer(eraser.sealer).from(&tree).map_err(|it| match it {
            ReadError::Invalid(violations) => violations,
            other => broken(&other).into(),
        })?;
        Ok(())
    }
}

/// For a field that holds entities or a state.
pub trait EraseParts {
    /// Clears what is personal in them.
    fn erase_field(&mut self, eraser: &mut Eraser<'_>) -> Result<(), Violations>;
}

#[expect(clippy::mut_mut, reason = "each `&mut` is one step of the lookup")]
impl<T: Erase> EraseParts for &mut &mut Marked<'_, T> {
    fn erase_field(&mut self, eraser: &mut Eraser<'_>) -> Result<(), Violations> {
        if self.1.is_some() { self.0.erase_all(eraser) } else { self.0.erase(eraser) }
    }
}

/// For a field that holds data.
pub trait EraseData {
    /// Clears its stored form, and reads that back through its rules.
    fn erase_field(&mut self, eraser: &mut Eraser<'_>) -> Result<(), Violations>;
}

impl<T: Data> EraseData for &mut Marked<'_, T> {
    fn erase_field(&mut self, eraser: &mut Eraser<'_>) -> Result<(), Violations> {
        self.erase_data(eraser)
    }
}

/// For a field of any other type.
pub trait EraseAnything {
    /// Nothing is known of it, so it must not be marked.
    fn erase_field(&mut self, eraser: &mut Eraser<'_>) -> Result<(), Violations>;
}

impl<T> EraseAnything for Marked<'_, T> {
    fn erase_field(&mut self, _: &mut Eraser<'_>) -> Result<(), Violations> {
        let unknown = || Violation::new("not_erasable", "has no stored form; make it a value");
        if self.1.is_some() { Err(unknown().into()) } else { Ok(()) }
    }
}
