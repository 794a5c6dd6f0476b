//! The strategy: random throws become a stored form, which is read through the type's rules.

use std::any::type_name;
use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use super::generate::Generator;
use crate::shape::Form;
use crate::{Describe, Dice, Input, Reading, Shape};

const THROWS: usize = 256;
const TRIES: usize = 200;

/// Valid values of `T`, with the ends of its ranges, lengths and sizes among them.
///
/// Candidates come from the type's [`Shape`], and each is read through the type's rules, so a
/// `check` function is honoured too. A rule that random input seldom meets, such as a check digit,
/// needs `generate = your_function` (see [`Dice`]) or at least `example = ..` on the type. Without
/// one the test stops, and names the type.
pub fn any<T: Input + Describe + fmt::Debug>() -> impl Strategy<Value = T> + Clone {
    Valid { shape: Arc::new(T::shape().in_form(Form::Stored)), of: PhantomData }
}

struct Valid<T> {
    shape: Arc<Shape>,
    of: PhantomData<fn() -> T>,
}

impl<T> Clone for Valid<T> {
    fn clone(&self) -> Self {
        Self { shape: Arc::clone(&self.shape), of: PhantomData }
    }
}

impl<T> fmt::Debug for Valid<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "any::<{}>()", type_name::<T>())
    }
}

/// Throws, and the valid stored form that they gave.
#[derive(Clone, PartialEq)]
struct Draw {
    throws: Vec<u64>,
    json: String,
}

/// Why throws gave no value.
enum Miss {
    /// The generator gave up on this type.
    Stuck(&'static str),
    /// The type refused what its shape allows.
    Refused(String),
}

impl<T: Input> Valid<T> {
    fn draw(&self, mut throws: Vec<u64>) -> Result<Draw, Miss> {
        let mut dice = Dice::new(throws.clone());
        let json = Generator::new(&mut dice).value(&self.shape);
        let json = json.map_err(|name| Miss::Stuck(name.unwrap_or(type_name::<T>())))?.to_string();
        Reading::stored().json::<T>(&json).map_err(|error| Miss::Refused(error.to_string()))?;
        throws.truncate(dice.thrown());
        Ok(Draw { throws, json })
    }
}

impl<T: Input + fmt::Debug> Strategy for Valid<T> {
    type Tree = Shrinking<T>;
    type Value = T;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let (mut name, mut refusal, mut tries) = (type_name::<T>(), String::new(), 0);
        while tries < TRIES {
            let throws = proptest::collection::vec(proptest::num::u64::ANY, THROWS);
            match self.draw(throws.new_tree(runner)?.current()) {
                Ok(draw) => return Ok(Shrinking::new(self.clone(), draw)),
                // The generator has already tried many times.
                Err(Miss::Stuck(part)) => (name, tries) = (part, tries + TRIES / 10),
                Err(Miss::Refused(why)) => (refusal, tries) = (format!(" ({why})"), tries + 1),
            }
        }
        let advice = "give it `generate = your_function` or `example = ..`";
        Err(format!("random input does not meet the rules of `{name}`{refusal}; {advice}").into())
    }
}

/// Shrinks by making throws smaller: first runs of them to zero, then single ones by halves.
struct Shrinking<T> {
    valid: Valid<T>,
    /// The simplest draw that is known to fail.
    failing: Draw,
    current: Draw,
    /// How many throws are zeroed at once. At 0, they are halved.
    run: usize,
    at: usize,
}

impl<T: Input> Shrinking<T> {
    fn new(valid: Valid<T>, draw: Draw) -> Self {
        Self { valid, run: draw.throws.len(), at: 0, failing: draw.clone(), current: draw }
    }

    fn try_next(&mut self) -> bool {
        loop {
            let mut throws = self.failing.throws.clone();
            if self.at >= throws.len() {
                if self.run == 0 {
                    return false;
                }
                (self.run, self.at) = (self.run / 2, 0);
                continue;
            }
            if self.run == 0 {
                throws[self.at] /= 2;
            } else {
                throws.iter_mut().skip(self.at).take(self.run).for_each(|throw| *throw = 0);
            }
            let draw = (throws != self.failing.throws).then(|| self.valid.draw(throws));
            match draw {
                Some(Ok(draw)) if draw.json == self.failing.json => self.failing = draw,
                Some(Ok(draw)) if draw.json.len() <= self.failing.json.len() => {
                    self.current = draw;
                    return true;
                }
                _ => {}
            }
            self.at += self.run.max(1);
        }
    }
}

impl<T: Input + fmt::Debug> ValueTree for Shrinking<T> {
    type Value = T;

    fn current(&self) -> T {
        let value = Reading::stored().json(&self.current.json);
        value.unwrap_or_else(|error| {
            panic!("`{}` now refuses what it took: {error}", type_name::<T>())
        })
    }

    fn simplify(&mut self) -> bool {
        self.failing = self.current.clone();
        self.try_next()
    }

    fn complicate(&mut self) -> bool {
        if self.current.json == self.failing.json {
            return false;
        }
        self.current = self.failing.clone();
        self.at += self.run.max(1);
        self.try_next();
        true
    }
}
