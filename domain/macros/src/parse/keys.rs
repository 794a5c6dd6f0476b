//! The keys inside an attribute, and advice for one that is misspelled.

use syn::meta::ParseNestedMeta;
use syn::parse::Parse;
use syn::punctuated::Punctuated;
use syn::{Error, Ident, Result, Token};

/// The key at `meta`, if it is one of `known`.
pub(super) fn key(meta: &ParseNestedMeta<'_>, known: &[&str]) -> Result<String> {
    let ident = meta.path.require_ident()?;
    let key = ident.to_string();
    if known.contains(&key.as_str()) { Ok(key) } else { Err(unknown(ident, "option", known)) }
}

pub(super) fn unknown(given: &Ident, noun: &str, known: &[&str]) -> Error {
    let text = given.to_string();
    let likeness = |name: &&&str| strsim::jaro_winkler(&text, name);
    let nearest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let advice = match nearest.filter(|name| likeness(name) > 0.85) {
        Some(name) => format!("did you mean `{name}`?"),
        None if known.is_empty() => "there are none here".to_owned(),
        None => format!("use one of: {}", known.join(", ")),
    };
    Error::new(given.span(), format!("unknown {noun} `{text}`; {advice}"))
}

/// Whether `path` is one of `known`, and not a team's own function. One letter off is a slip.
pub(super) fn is_built_in(path: &syn::Path, noun: &str, known: &[&str]) -> Result<bool> {
    let Some(ident) = path.get_ident() else { return Ok(false) };
    match known.iter().map(|name| strsim::osa_distance(name, &ident.to_string())).min() {
        Some(1) => Err(unknown(ident, noun, known)),
        distance => Ok(distance == Some(0)),
    }
}

/// What follows `key =`.
pub(super) fn value<T: Parse>(meta: &ParseNestedMeta<'_>) -> Result<T> {
    meta.value()?.parse()
}

/// What follows `key =`, unless the key stands alone.
pub(super) fn optional<T: Parse>(meta: &ParseNestedMeta<'_>) -> Result<Option<T>> {
    meta.input.peek(Token![=]).then(|| value(meta)).transpose()
}

/// The items of `key(a, b)`.
pub(super) fn list<T: Parse>(meta: &ParseNestedMeta<'_>) -> Result<Vec<T>> {
    let items;
    syn::parenthesized!(items in meta.input);
    Ok(Punctuated::<T, Token![,]>::parse_terminated(&items)?.into_iter().collect())
}
