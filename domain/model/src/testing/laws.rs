//! Checking the laws on generated values, and on the values that their neighbours give.

mod promises;
mod seals;

use std::any::type_name;
use std::cell::RefCell;
use std::fmt::Display;
use std::hash::{BuildHasher, Hash, RandomState};
use std::str::FromStr;

use serde::Serialize;
use serde::de::DeserializeOwned;

use self::promises::Promises;
use self::seals::Seals;
use super::fits::fits;
use super::neighbours::neighbour;
use super::{Law, any, run};
use crate::{Data, Dice, Json, ReadError, Reading, Writing};

/// How many changed inputs are tried for each value.
const NEIGHBOURS: usize = 8;
/// Input of more bytes than this is checked as it is, and has no neighbours.
const LARGE: usize = 20_000;

/// Checks every [`Law`] of a value object.
///
/// # Panics
///
/// If a law is broken, naming the law and the simplest value that breaks it.
#[track_caller]
pub fn check_laws<T>()
where
    T: Data + Eq + Hash + Display + FromStr<Err: Display> + Serialize + DeserializeOwned,
{
    check_laws_except::<T>(&[]);
}

/// As [`check_laws`], for a type that breaks a law on purpose, such as one whose `Display` rounds.
///
/// # Panics
///
/// If any other law is broken.
#[track_caller]
pub fn check_laws_except<T>(exempt: &[Law])
where
    T: Data + Eq + Hash + Display + FromStr<Err: Display> + Serialize + DeserializeOwned,
{
    let (hasher, earlier) = (RandomState::new(), RefCell::new(Vec::<T>::new()));
    Laws::<T>::new(exempt).run(|laws, value, copy| {
        let mut earlier = earlier.borrow_mut();
        for other in earlier.iter().chain([copy]).filter(|other| *other == value) {
            laws.hold(
                Law::EqualityAndHashing,
                hasher.hash_one(other) == hasher.hash_one(value),
                || format!("{value:?} equals {other:?}, and their hashes differ"),
            )?;
        }
        let forgotten = earlier.len().saturating_sub(64);
        earlier.drain(..forgotten);
        earlier.push(value.clone());

        let (text, output) = (value.to_string(), Writing::api().tree(value).unwrap_or_default());
        laws.keeps_secrets(value, &text)?;
        let prints_output = output == text || text.parse::<Json>().is_ok_and(|it| it == output);
        if !laws.promises.has_secret && (laws.promises.symmetric || !prints_output) {
            laws.reads_back(Law::TextRoundTrip, value, &text, text.parse())?;
        }
        if laws.promises.symmetric {
            let json = serde_json::to_string(value).unwrap_or_else(|error| error.to_string());
            laws.reads_back(Law::ApiRoundTrip, value, &json, serde_json::from_str(&json))?;
        }
        Ok(())
    });
}

/// Checks the laws of a command, a query, a reply or an event: every [`Law`] but those that need
/// `Hash` or `Display`.
///
/// # Panics
///
/// If a law is broken, naming the law and the simplest value that breaks it.
#[track_caller]
pub fn check_dto_laws<T: Data>() {
    Laws::<T>::new(&[]).run(|_, _, _| Ok(()));
}

type Verdict = Result<(), String>;

struct Laws<'a, T> {
    exempt: &'a [Law],
    promises: Promises,
    of: std::marker::PhantomData<T>,
}

impl<'a, T: Data> Laws<'a, T> {
    fn new(exempt: &'a [Law]) -> Self {
        Self { exempt, promises: Promises::of(&T::shape()), of: std::marker::PhantomData }
    }

    /// `more` is given each value, and the copy that came back from the stored form.
    #[track_caller]
    fn run(&self, more: impl Fn(&Self, &T, &T) -> Verdict) {
        let throws = proptest::collection::vec(proptest::num::u64::ANY, 32);
        let seeds = proptest::strategy::Strategy::prop_map(throws, Throws);
        run(&(any::<T>(), proptest::strategy::Strategy::no_shrink(seeds)), |(value, throws)| {
            let mut dice = Dice::new(throws.0);
            for input in self.of_value(&value, &more)? {
                self.of_input(&input)?;
                let count = if input.to_string().len() > LARGE { 0 } else { NEIGHBOURS };
                for _ in 0..count {
                    if let Some(other) = self.of_input(&neighbour(&mut dice, &input))? {
                        self.of_value(&other, &more)?;
                    }
                }
            }
            Ok(())
        });
    }

    /// Checks one value, and gives the spellings of it that input might take.
    fn of_value(
        &self,
        value: &T,
        more: &impl Fn(&Self, &T, &T) -> Verdict,
    ) -> Result<Vec<Json>, String> {
        let mut copy = value.clone();
        self.hold(Law::EqualityAndHashing, copy == *value, || {
            format!("{value:?} is not its clone")
        })?;
        self.hold(Law::StableNormalizing, copy.admit().is_ok() && copy == *value, || {
            format!("a constructor would change {value:?} to {copy:?}")
        })?;

        let seals = Seals::default();
        let writing = Writing::stored().sealer(&seals);
        let stored = writing.json(value).map_err(|why| Self::broken(Law::StoredRoundTrip, why))?;
        let read = Reading::stored().sealer(&seals).json::<T>(&stored);
        if let Ok(read) = &read {
            let again = writing.json(read).unwrap_or_default();
            self.hold(Law::StableNormalizing, read == value || again == stored, || {
                format!("{stored} became {again} when it was read and written again")
            })?;
            copy = read.clone();
        }
        self.reads_back(Law::StoredRoundTrip, value, &stored, read)?;

        let output =
            Writing::api().json(value).map_err(|why| Self::broken(Law::ApiRoundTrip, why))?;
        if self.promises.symmetric {
            self.reads_back(Law::ApiRoundTrip, value, &output, Reading::api().json(&output))?;
        }
        let written = self.fits_schema("output", &output, &self.promises.output)?;
        let stored = self.fits_schema("stored", &stored, &self.promises.stored)?;
        self.keeps_secrets(value, &format!("{value:?} {value:#?} {output}"))?;
        more(self, value, &copy)?;

        let mut inputs = vec![written, Seals::opened(stored)];
        inputs.dedup();
        Ok(inputs)
    }

    /// Shows one input to the schema and to the parser.
    fn of_input(&self, input: &Json) -> Result<Option<T>, String> {
        let text = input.to_string();
        let read = Reading::api().at(chrono::DateTime::UNIX_EPOCH).json::<T>(&text);
        match (&read, fits(input, &self.promises.input)) {
            (Ok(_), Err(why)) => self.hold(Law::SchemaAgreement, false, || {
                let advice =
                    "if the parser changes input first, the shape needs `Rule::Normalized`";
                format!("the parser takes {text}, which the schema refuses at #{why}; {advice}")
            })?,
            (Err(ReadError::Invalid(found)), Ok(())) => {
                self.hold(Law::SchemaAgreement, !self.promises.should_state(found), || {
                    let advice = "add the rule to the shape, or `Rule::Custom` if it is code";
                    format!(
                        "the schema allows {text}, which the parser refuses ({found}); {advice}"
                    )
                })?;
            }
            _ => {}
        }
        Ok(read.ok())
    }

    fn fits_schema(&self, form: &str, text: &str, schema: &Json) -> Result<Json, String> {
        let tree = serde_json::from_str(text).unwrap_or_default();
        if let Err(why) = fits(&tree, schema) {
            self.hold(Law::SchemaAgreement, false, || {
                format!("{text} does not fit the {form} schema at #{why}")
            })?;
        }
        Ok(tree)
    }

    fn reads_back(
        &self,
        law: Law,
        value: &T,
        text: &str,
        read: Result<T, impl Display>,
    ) -> Verdict {
        self.hold(law, read.as_ref().is_ok_and(|read| read == value), || match read {
            Ok(other) => format!("{value:?} was written as {text} and read as {other:?}"),
            Err(why) => format!("{value:?} was written as {text}, which is refused: {why}"),
        })
    }

    fn keeps_secrets(&self, value: &T, shown: &str) -> Verdict {
        let leaks = self.promises.has_secret && Seals::leaks(value, shown);
        self.hold(Law::Secrecy, !leaks, || format!("a secret shows in {shown}"))
    }

    fn hold(&self, law: Law, holds: bool, detail: impl FnOnce() -> String) -> Verdict {
        if holds || self.exempt.contains(&law) { Ok(()) } else { Err(Self::broken(law, detail())) }
    }

    fn broken(law: Law, detail: impl Display) -> String {
        format!("`{}` breaks the law that {law} (Law::{law:?}): {detail}", type_name::<T>())
    }
}

/// What a value's neighbours are made from. A report has no use for the numbers.
struct Throws(Vec<u64>);

impl std::fmt::Debug for Throws {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("..")
    }
}
