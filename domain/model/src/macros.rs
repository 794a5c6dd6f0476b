//! The macros, documented here so that their examples can use this crate.

/// Gives a struct an identity, events, and a way to be stored by another crate.
///
/// It needs the fields `id: Id<Self>` and `events: Events`, and gets `Clone`, `Debug`, `PartialEq`,
/// [`Aggregate`](crate::Aggregate), [`Entity`](crate::Entity) and a getter for each field. The
/// fields stay ordinary private fields, which its methods change.
///
/// ```
/// use ladework_model::{Entity, Events, Id, aggregate, event, value};
///
/// #[value(chars = 1..=32)]
/// pub struct Handle(String);
///
/// #[event]
/// pub struct Promoted {
///     level: u8,
/// }
///
/// #[aggregate(key = Handle)]
/// pub struct Player {
///     id: Id<Player>,
///     #[rule(range = 1..=60)]
///     level: u8,
///     events: Events,
/// }
///
/// impl Player {
///     pub fn promote(&mut self) {
///         self.level = (self.level + 1).min(60);
///         self.events.record(Promoted::new(self.level));
///     }
/// }
///
/// let mut player = Player::from_parts(PlayerParts { id: "ada".parse()?, level: 1 })?;
/// player.promote();
/// assert_eq!(player.level(), 2);
/// assert!(Player::from_parts(PlayerParts { level: 0, ..player.into_parts() }).is_err());
/// # Ok::<(), ladework_model::Violations>(())
/// ```
///
/// The options are `key = Type`, `name = ".."` and `check = function`. A field takes `#[rule(..)]`,
/// `#[secret]`, `#[personal]`, `#[copy]` and `#[no_getter]`. Rules and checks run in `from_parts`.
///
/// On a [`State`](crate::State), `#[flatten(status: Status, datum: Option<Type>, ..)]` gives the
/// aggregate a getter for the status and each datum, and puts those among its parts.
pub use ladework_macros::aggregate;
/// An immutable record for input or output, with a builder whose missing field is a compile error.
///
/// ```
/// use ladework_model::{Patch, Reading, Writing, dto};
///
/// #[dto(output(rename = camel))]
/// pub struct EditProfile {
///     #[rule(normalize(trim), chars = 1..=40)]
///     display_name: Patch<String>,
///     #[input(alias = "tel")]
///     phone: Patch<String>,
/// }
///
/// let edit: EditProfile = Reading::api().json(r#"{"displayName": " Ada "}"#)?;
/// assert!(edit.has("display_name") && !edit.has("phone"));
/// assert_eq!(Writing::api().json(&edit)?, r#"{"displayName":"Ada"}"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// It takes the options and field attributes of [`#[value]`](macro@value), and gets the same methods
/// and traits, less `Eq`, `Hash`, `Display` and `FromStr`. If it has no rule of its own, then `new`,
/// `with_*` and `build` return it with no `Result`. If it has an `Option` or a
/// [`Patch`](crate::Patch), it gets `has`, `has_any` and `has_all`.
///
/// `from = Type` gives it `TryFrom<&Type>`, which takes each field from the getter of its name. On a
/// field, `#[from(a.b)]` names other getters, and `#[from(default)]` none.
pub use ladework_macros::dto;
/// A changing part of an aggregate: [`#[aggregate]`](macro@aggregate) with no id and no events.
pub use ladework_macros::entity;
/// A [`#[dto]`](macro@dto) that is an [`Event`](crate::Event). It also takes `name = ".."`,
/// `version = 2` and `upcast = function`.
pub use ladework_macros::event;
/// An enum, and a method for each row of its table of transitions.
///
/// ```
/// use ladework_model::{Status, status};
///
/// status! {
///     pub enum ArticleStatus {
///         start Draft;
///         state TakenDown = "removed";
///         publish: Draft => Published if is_long_enough(words: u32),
///         remove: Draft | Published => TakenDown,
///     }
/// }
///
/// fn is_long_enough(words: u32) -> Result<(), &'static str> {
///     if words >= 100 { Ok(()) } else { Err("it has under 100 words") }
/// }
///
/// let published = ArticleStatus::default().publish(800)?;
/// assert_eq!(published.allowed_transitions(), ["remove"]);
/// assert_eq!(published.remove()?.to_string(), "removed");
/// assert!(ArticleStatus::Draft.publish(5).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A state can hold data: `publish: Draft => Published { url: Url }`. The enum then has those
/// fields, and a second one, named by `enum Article as ArticleStatus`, has the bare names. An
/// aggregate keeps either sort of table in a [`State`](crate::State), where there is an example.
///
/// The enum of names is a `Copy` value object that implements [`Status`](crate::Status). Each transition
/// also gets `can_*`, which asks the table and not the guard. An unreachable state, a repeated
/// transition and two states with one stored name are compile errors.
pub use ladework_macros::status;
/// A value object: immutable, equal by value, and valid however it was made.
///
/// ```
/// use ladework_model::prelude::*;
///
/// #[value(copy, ordered, range = 0..=23)]
/// pub struct Hour(u8);
///
/// #[value(check = Self::opens_first)]
/// pub struct OpeningHours {
///     opens: Hour,
///     closes: Hour,
/// }
///
/// impl OpeningHours {
///     fn opens_first(&self) -> Result<(), Violation> {
///         let early = Violation::new("too_early", "must be after opening").at("closes");
///         if self.opens() < self.closes() { Ok(()) } else { Err(early) }
///     }
/// }
///
/// let hours = OpeningHours::new(Hour::new(9)?, "17".parse()?)?;
/// assert!(hours.with_closes(Hour::new(8)?).is_err());
/// # Ok::<(), ladework_model::Violations>(())
/// ```
///
/// It is a struct with one unnamed field, a struct with named fields, or an enum. Write no
/// `#[derive]`: it gets `Clone`, `Debug`, `Eq`, `Hash`, `Display`, `FromStr`, serde's traits and
/// [`Data`](crate::Data).
///
/// # Rules
///
/// They go on the type if it has one unnamed field, and otherwise in a field's `#[rule(..)]`. On an
/// `Option` or a `Patch` they are for the value inside.
///
/// | Rule | For |
/// |---|---|
/// | `normalize(trim, lowercase, uppercase, collapse_spaces, remove_spaces, blank_is_none)` | Text |
/// | `normalize(sort, dedup)`, `items = 1..=10`, `unique`, `each(rules)` | Lists |
/// | `chars = 1..=64`, `pattern = "^[A-Z]+$"` | Text |
/// | `range = 0..=100`, `above = 0`, `below = 1` | Numbers |
/// | `one_of = ["a", "b"]`, `normalize(function)`, `check = function` | Anything |
/// | `message = ".."`, `code = ".."` | The rules beside them |
///
/// # Options of the type
///
/// | Option | Meaning |
/// |---|---|
/// | `check = function` | A rule about the whole: `fn(&Self) -> Result<(), impl Into<Violations>>` |
/// | `copy`, `ordered`, `default`, `default = value` | `Copy`, `Ord`, `Default` |
/// | `secret` | Redacted in `Debug`, `Display`, errors and output, and sealed when stored |
/// | `personal`, `personal = ".."` | Cleared by an erasure, wherever it is held; what [stands in](crate::Shape::personal_as) for it then |
/// | `tag = "kind"` | The field that names the variant, for an enum with fields |
/// | `input(rename = .., allow_unknown)`, `output(rename = .., computed(name: Type))` | Names, and extra fields |
/// | `cast = ..`, `input(cast = ..)`, `output(cast = ..)` | A [cast](crate::cast), for a type with one field |
/// | `example = ..`, `generate = function` | Valid values for schemas and tests; see [`Dice`](crate::Dice) |
/// | `by_hand(new, Debug, Display, FromStr, Input, Output, Describe)` | Leaves those to you. In place of `new` comes a private `from_fields` |
///
/// # Attributes of a field or a variant
///
/// | Attribute | Meaning |
/// |---|---|
/// | `#[input(rename = .., alias = "..", cast = .., default, default = ..)]` | How it is read. `default = now` is the time of reading |
/// | `#[output(rename = .., cast = .., hide)]` | How it is written |
/// | `#[cast(..)]` | A cast in both directions |
/// | `#[secret]`, `#[copy]`, `#[no_getter]` | Redacted; returned by value, as every `Copy` field is with the [`prelude`](crate::prelude); given no getter |
/// | `#[personal]`, `#[personal("..")]` | Cleared by an erasure; what stands in for it then |
/// | `#[name("..")]`, `#[input(alias = "..")]` | A variant's name, and other names for it |
///
/// `rename` is `snake`, `camel`, `pascal`, `kebab`, `upper`, `lower`, a `fn(&str) -> String`, a chain
/// such as `[kebab, upper]` or, on a field, a quoted name.
pub use ladework_macros::value;
