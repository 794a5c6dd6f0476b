//! The currency and the scale that a header, a title or a cell states: `Revenue (USD m)`.

use ladework_values::Currency;

/// Each is a thousand of the one before.
pub(super) const SCALES: [&str; 4] = ["units", "thousands", "millions", "billions"];

/// As in [`SCALES`].
const SCALE_WORDS: [&[&str]; 4] = [
    &["units"],
    &["thousands", "thousand", "000", "000s", "k", "ths", "thou", "tsd"],
    &["millions", "million", "m", "mm", "mn", "mln", "mil", "mill", "mio"],
    &["billions", "billion", "b", "bn", "bln", "bil", "mrd"],
];
const DOLLARS: &[&str] = &["$", "usd", "dollar", "dollars"];
const OTHER_MONEY: &[&str] = &[
    "€",
    "£",
    "¥",
    "₹",
    "₩",
    "euro",
    "euros",
    "yen",
    "pounds",
    "sterling",
    "yuan",
    "rmb",
    "won",
    "rupees",
    "crore",
    "crores",
    "lakhs",
    "francs",
    "kronor",
    "kroner",
    "pesos",
    "canadian",
    "australian",
    "c$",
    "a$",
    "ca$",
    "au$",
    "hk$",
    "nz$",
    "nt$",
    "r$",
    "s$",
];
const FILLERS: &[&str] = &["in", "of", "us", "u", "s"];

#[derive(Clone, Copy, Default)]
pub(super) struct Unit {
    /// In [`SCALES`].
    pub(super) scale: Option<usize>,
    /// Whether the currency, if one is named, is the US dollar.
    pub(super) dollars: Option<bool>,
}

impl Unit {
    pub(super) fn of_header(header: &str) -> Self {
        Self::of_words(&words(&header[without(header).len()..]))
    }

    /// What a cell states, if it states nothing else.
    pub(super) fn of_cell(cell: Option<&str>) -> Self {
        let words = words(cell.unwrap_or_default());
        let only_units = words.iter().all(|(_, word)| Self::of_word(word).is_some());
        if only_units { Self::of_words(&words) } else { Self::default() }
    }

    /// Each phrase that gives a unit. A letter or a code on its own may be part of a name.
    pub(super) fn in_title(title: &str) -> Vec<Self> {
        let words = words(title);
        let about_units = ["currency", "unit"].iter().any(|it| title.to_lowercase().contains(it));
        let phrases = words.split(|(_, word)| Self::of_word(word).is_none());
        let units = phrases.filter_map(|phrase| {
            let unit = Self::of_words(phrase);
            let is_plain = |(at, word): &(usize, &str)| {
                ["in", "thousands", "millions", "billions", "000s"].contains(&&*word.to_lowercase())
                    || (title[..*at].ends_with('(') && unit.scale.is_some())
            };
            let has_both = unit.scale.is_some() && unit.dollars.is_some();
            (has_both || about_units || phrase.iter().any(is_plain)).then_some(unit)
        });
        // The `Units` of "Units: millions" is a label.
        units.filter(|unit| unit.scale != Some(0)).collect()
    }

    fn of_words(words: &[(usize, &str)]) -> Self {
        let units = || words.iter().filter_map(|(_, word)| Self::of_word(word));
        // `$000,000` is millions, as is "thousand thousand".
        let scale = units().filter_map(|unit| unit.scale).reduce(|one, other| (one + other).min(3));
        Self { scale, dollars: units().filter_map(|unit| unit.dollars).min() }
    }

    fn of_word(word: &str) -> Option<Self> {
        let lower = word.to_lowercase();
        let scale = |text: &str| SCALE_WORDS.iter().position(|words| words.contains(&text));
        let dollars = |text: &str| match &*text.to_lowercase() {
            lower if DOLLARS.contains(&lower) || lower == "us$" => Some(true),
            lower if OTHER_MONEY.contains(&lower) => Some(false),
            // In lower case, `all` and `top` are words and not codes.
            lower if text != text.to_uppercase() && !["eur", "gbp", "jpy"].contains(&lower) => None,
            _ => text.parse::<Currency>().ok().map(|_| false),
        };
        let whole = Self { scale: scale(&lower), dollars: dollars(word) };
        if whole.scale.is_some() || whole.dollars.is_some() || FILLERS.contains(&&*lower) {
            return Some(whole);
        }
        // `MUSD`, `EURm`, `$bn`.
        word.char_indices().take(9).skip(1).find_map(|(at, _)| {
            let (start, end) = word.split_at(at);
            [(start, end), (end, start)].into_iter().find_map(|(size, money)| {
                Some(Self {
                    scale: Some(scale(&size.to_lowercase())?),
                    dollars: Some(dollars(money)?),
                })
            })
        })
    }
}

/// A header without the unit at its end.
pub(super) fn without(header: &str) -> &str {
    let words = words(header);
    let name = words.iter().rposition(|(_, word)| Unit::of_word(word).is_none());
    let Some(last) = name.filter(|last| last + 1 < words.len()) else { return header };
    let unit = Unit::of_words(&words[last + 1..]);
    let (at, word) = words[last];
    if unit.scale.is_some() || unit.dollars.is_some() { &header[..at + word.len()] } else { header }
}

/// Each word, with where it starts.
fn words(text: &str) -> Vec<(usize, &str)> {
    let in_word = |c: char| c.is_alphanumeric() || "$€£¥₹₩".contains(c);
    let mut start = 0;
    let pieces = text.split_inclusive(|c| !in_word(c)).map(|piece| {
        let at = start;
        start += piece.len();
        (at, piece.trim_end_matches(|c| !in_word(c)))
    });
    pieces.filter(|(_, word)| !word.is_empty()).collect()
}
