//! Finding a country by what people call it.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;

/// Names in everyday use that differ from ISO 3166's by more than a bracketed qualifier.
const EVERYDAY_NAMES: &[(&str, &[&str])] = &[
    ("AC", &["Ascension"]),
    ("AE", &["UAE"]),
    ("AT", &["Österreich"]),
    ("BA", &["Bosnia"]),
    ("BE", &["België", "Belgique"]),
    ("BN", &["Brunei"]),
    ("BQ", &["Caribbean Netherlands"]),
    ("BR", &["Brasil"]),
    ("CC", &["Cocos Islands"]),
    ("CD", &["DR Congo", "DRC", "Congo-Kinshasa"]),
    ("CG", &["Republic of the Congo", "Congo-Brazzaville"]),
    ("CH", &["Schweiz", "Suisse", "Svizzera"]),
    ("CI", &["Ivory Coast"]),
    ("CN", &["People's Republic of China"]),
    ("CV", &["Cape Verde"]),
    ("CZ", &["Czech Republic"]),
    ("DE", &["Deutschland"]),
    ("DK", &["Danmark"]),
    ("ES", &["España"]),
    ("FI", &["Suomi"]),
    ("GB", &["UK", "United Kingdom", "Great Britain", "Britain"]),
    ("GB", &["England", "Scotland", "Wales", "Northern Ireland"]),
    (
        "HK",
        &["Hong Kong SAR", "Hong Kong SAR China", "Hong Kong S.A.R. of China", "Hong Kong, China"],
    ),
    ("HM", &["Heard and McDonald Islands"]),
    ("IE", &["Republic of Ireland", "Éire"]),
    ("IT", &["Italia"]),
    ("KP", &["North Korea"]),
    ("KR", &["South Korea"]),
    ("LA", &["Laos"]),
    ("MK", &["Macedonia"]),
    ("MM", &["Burma", "Myanmar (Burma)"]),
    (
        "MO",
        &["Macau", "Macao SAR", "Macau SAR", "Macao SAR China", "Macau SAR China", "Macao, China"],
    ),
    ("NL", &["Holland", "Nederland"]),
    ("NO", &["Norge"]),
    ("PL", &["Polska"]),
    ("PN", &["Pitcairn Islands"]),
    ("PS", &["Palestinian Territories"]),
    ("RU", &["Russia"]),
    ("SE", &["Sverige"]),
    ("SH", &["Saint Helena"]),
    ("SY", &["Syria"]),
    ("SZ", &["Swaziland"]),
    ("TL", &["East Timor"]),
    ("TR", &["Turkey"]),
    ("UM", &["U.S. Outlying Islands"]),
    ("US", &["United States"]),
    ("VA", &["Vatican", "Vatican City"]),
    ("XK", &["Kosovo", "XK", "XKX"]),
];

/// From a name's key to its alpha-2 code, or to `None` if two countries share it ("Korea").
static BY_NAME: LazyLock<HashMap<String, Option<&'static str>>> = LazyLock::new(|| {
    let mut names = HashMap::new();
    for country in rust_iso3166::ALL {
        let Some((short, qualifier)) = country.name.split_once('(') else { continue };
        names.entry(key(short)).and_modify(|shared| *shared = None).or_insert(Some(country.alpha2));
        names.insert(key(&format!("{qualifier} {short}")), Some(country.alpha2));
    }
    for country in rust_iso3166::ALL {
        let spellings = [country.name, country.alpha2, country.alpha3];
        names.extend(spellings.map(|name| (key(name), Some(country.alpha2))));
    }
    for (code, alpha3, name) in super::country::UNASSIGNED {
        names.extend([code, alpha3, name].map(|name| (key(name), Some(code))));
    }
    for (code, spellings) in EVERYDAY_NAMES {
        names.extend(spellings.iter().map(|name| (key(name), Some(*code))));
    }
    names
});

/// The alpha-2 code of the one country that has this name or code.
pub(super) fn code_of(name: &str) -> Option<&'static str> {
    // No name is this long, and folding a megabyte would be wasted work.
    if name.len() > 200 {
        return None;
    }
    let key = key(name);
    // "N/A" and "n.a." say that the country is missing. They do not say Namibia.
    if key == "na" && !name.trim().eq_ignore_ascii_case("NA") {
        return None;
    }
    BY_NAME.get(&key).copied().unwrap_or_else(|| named_twice(name))
}

/// `United States (US)` and `DE - Germany`, if both halves agree. The brackets may also stand
/// within the name: `United States (US) Virgin Islands`.
fn named_twice(name: &str) -> Option<&'static str> {
    let known = |part: &str| *BY_NAME.get(&key(part))?;
    if let Some((before, rest)) = name.split_once('(') {
        let (inside, after) = rest.split_once(')')?;
        let code = known(inside).filter(|&code| known(before) == Some(code))?;
        return if after.trim().is_empty() {
            Some(code)
        } else {
            known(&format!("{inside} {after}")).or_else(|| known(&format!("{before} {after}")))
        };
    }
    let (one, other) = name.split_once(['-', '–', ':', '/'])?;
    known(one).filter(|&code| known(other) == Some(code))
}

/// Leaves out what varies between spellings: case, accents, punctuation, "the", "and" and "St".
fn key(name: &str) -> String {
    let plain: String = name
        .nfd()
        .filter(|c| !unicode_normalization::char::is_combining_mark(*c))
        .flat_map(char::to_lowercase)
        .collect();
    let words: Vec<&str> =
        plain.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    // On their own, ST is São Tomé and AND is Andorra.
    if let [word] = words[..] {
        return word.to_owned();
    }
    let spelled_out = words.into_iter().map(|word| match word {
        "the" | "and" => "",
        "st" => "saint",
        word => word,
    });
    spelled_out.collect()
}
