use ladework_model::shape::{Form, Kind};
use ladework_model::{Describe, Deserializer, Input, Json, Reading, Shape, Violations, dto, value};
use serde::de::Error;

/// Words that open a name without being part of it.
const TITLES: &[&str] = &[
    "mr",
    "mrs",
    "ms",
    "miss",
    "mx",
    "dr",
    "prof",
    "professor",
    "doctor",
    "rev",
    "revd",
    "sir",
    "dame",
    "herr",
    "frau",
    "mme",
    "dr.-ing",
    "dipl.-ing",
    "capt",
    "lt",
    "sgt",
];

/// Words that continue a title, and that are names anywhere else.
const FURTHER_TITLES: &[&str] = &["med", "rer", "nat", "phil", "jur", "h.c", "ing", "habil"];

/// Words that close a name without being the family name, with no points.
const SUFFIXES: &[&str] = &[
    "jr", "jnr", "sr", "snr", "ii", "iii", "iv", "esq", "phd", "md", "dds", "mba", "cpa", "obe",
    "mbe",
];

/// Words that open a family name.
const PARTICLES: &[&str] =
    &["al", "bin", "da", "de", "del", "der", "di", "dos", "du", "el", "la", "le", "van", "von"];

/// A person's name: a first name, which may be the only one, and any title, middle and last name.
///
/// The title also holds a suffix such as `Jr.`, which [`full`](Self::full) puts last.
/// Capitals are kept as given. Input takes the parts, or the full name as one piece of text.
///
/// # Examples
///
/// ```
/// use ladework_values::PersonName;
///
/// let name = PersonName::builder().title("Dr").first("Ada").last("King").build()?;
/// assert_eq!(name.full(), "Dr Ada King");
/// assert_eq!(name, PersonName::from_full("Dr Ada  King")?);
/// assert_eq!(PersonName::single("Sukarno")?.last(), None);
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[value(by_hand(Input, Describe))]
pub struct PersonName {
    /// Such as Dr or Ms.
    #[rule(normalize(collapse_spaces, blank_is_none), chars = 1..=200)]
    title: Option<String>,
    /// The given name, or the only name.
    #[rule(normalize(collapse_spaces), chars = 1..=200)]
    first: String,
    /// Any names between the first and the last.
    #[rule(normalize(collapse_spaces, blank_is_none), chars = 1..=200)]
    middle: Option<String>,
    /// The family name.
    #[rule(normalize(collapse_spaces, blank_is_none), chars = 1..=200)]
    last: Option<String>,
}

/// The parts of a name. One that is blank counts as absent.
#[dto]
struct NameParts {
    /// Such as Dr or Ms.
    #[rule(normalize(collapse_spaces, blank_is_none), chars = 1..=200)]
    title: Option<String>,
    /// The given name, or the only name.
    #[rule(normalize(collapse_spaces), chars = 1..=200)]
    first: String,
    /// Any names between the first and the last.
    #[rule(normalize(collapse_spaces, blank_is_none), chars = 1..=200)]
    middle: Option<String>,
    /// The family name.
    #[rule(normalize(collapse_spaces, blank_is_none), chars = 1..=200)]
    last: Option<String>,
}

impl PersonName {
    /// The name of someone who has only one.
    pub fn single(name: impl Into<String>) -> Result<Self, Violations> {
        Self::builder().first(name).build()
    }

    /// Splits a name that is written in Western order. The parts are a guess, but
    /// [`full`](Self::full) gives back every word in its place.
    pub fn from_full(name: &str) -> Result<Self, Violations> {
        let is_in = |list: &[&str], word: &str| {
            list.iter().any(|listed| listed.eq_ignore_ascii_case(word.trim_end_matches('.')))
        };
        let words: Vec<&str> = name.split_whitespace().collect();
        let is_title = |(at, word): &(usize, &&str)| {
            let continues = word.ends_with('.') && is_in(FURTHER_TITLES, word);
            // `Mr and Mrs`.
            let joins = is_in(&["and", "&"], word)
                && words.get(at + 1).is_some_and(|next| is_in(TITLES, next));
            is_in(TITLES, word) || (*at > 0 && (continues || joins))
        };
        let opening = words.iter().enumerate().take_while(is_title).count();
        let (title, words) = words.split_at(opening.min(words.len().saturating_sub(1)));
        // Two words stay, since Ii and Md are family names too.
        let closing = words.iter().rev().take_while(|word| is_suffix(word)).count();
        let (words, suffix) =
            words.split_at(words.len() - closing.min(words.len().saturating_sub(2)));
        let (first, rest) = words.split_first().unwrap_or((&"", &[]));
        let particle = rest.iter().position(|word| is_in(PARTICLES, word));
        let (middle, last) = rest.split_at(particle.unwrap_or(rest.len().saturating_sub(1)));
        let (title, last) = ([title, suffix].concat().join(" "), last.join(" "));
        let last = if suffix.is_empty() { &last } else { last.trim_end_matches(',') };
        let name = Self::of_parts(&title, first, &middle.join(" "), last);
        // The caller gave no parts, so there is none to point at.
        name.map_err(|found| found.into_iter().map(|violation| violation.at("")).collect())
    }

    /// Every part in order: `Dr Ada Augusta King`.
    pub fn full(&self) -> String {
        let title = self.title().unwrap_or_default().split_whitespace();
        let (suffix, title): (Vec<_>, Vec<_>) =
            title.partition(|word| self.last().is_some() && is_suffix(word));
        let names = [Some(self.first()), self.middle(), self.last()].into_iter().flatten();
        title.into_iter().chain(names).chain(suffix).collect::<Vec<_>>().join(" ")
    }

    fn of_parts(title: &str, first: &str, middle: &str, last: &str) -> Result<Self, Violations> {
        Self::builder().title(title).first(first).middle(middle).last(last).build()
    }
}

fn is_suffix(word: &str) -> bool {
    SUFFIXES.contains(&word.replace(['.', ','], "").to_lowercase().as_str())
}

impl NameParts {
    fn name(self) -> Result<PersonName, Violations> {
        let [title, middle, last] =
            [self.title(), self.middle(), self.last()].map(Option::unwrap_or_default);
        PersonName::of_parts(title, self.first(), middle, last)
    }
}

impl Input for PersonName {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        if reading.is_stored() {
            return reading.via(from, NameParts::name);
        }
        match Json::read(from, reading)? {
            Some(Json::String(name)) => Ok(reading.accept(Self::from_full(&name))),
            Some(parts) => reading.via(&parts, NameParts::name).map_err(D::Error::custom),
            None => Ok(None),
        }
    }
}

impl Describe for PersonName {
    fn shape() -> Shape {
        let either = Shape::new(Kind::Either(vec![NameParts::shape(), String::shape()]));
        NameParts::shape()
            .named("PersonName", "A person's name. Input also takes it as one piece of text.")
            .when(Form::Input, either)
            .personal()
            .checked_by::<Self>()
    }
}
