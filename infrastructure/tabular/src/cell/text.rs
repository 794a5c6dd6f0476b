//! Takes a spreadsheet's wrapping off a cell.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::Kind;

/// The text that the cell stands for, or `None` if it is empty.
pub(crate) fn clean(raw: &str) -> Option<Cow<'_, str>> {
    let text = trim(raw);
    // Not `Null`, which is a surname, and not `NA`, which is Namibia.
    if matches!(text, "NULL" | "null" | "\\N") {
        return None;
    }
    // The apostrophe that keeps `'00501` or `'=x` text goes. That of `'s-Hertogenbosch` stays.
    let guarded =
        |rest: &&str| rest.starts_with(|c: char| c.is_ascii_digit()) || looks_like_formula(rest);
    let text = text.strip_prefix('\'').filter(guarded).unwrap_or(text);
    let literal = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    let text = trim(literal.filter(|inner| !inner.contains('"')).unwrap_or(text));

    if text.is_empty() {
        None
    } else if text.is_ascii() && !text.contains('\r') {
        Some(text.into())
    } else {
        // One text must be one value, whichever system saved it.
        let unix =
            text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{a0}', '\u{202f}'], " ");
        Some(unix.nfc().collect::<String>().into())
    }
}

/// As [`clean`], and more where the cell is no text: `n/a` is empty, and `８．５` is `8.5`.
pub(crate) fn clean_as(kind: Kind, raw: &str) -> Option<Cow<'_, str>> {
    let text = clean(raw).filter(|text| kind == Kind::Text || !is_placeholder(text))?;
    if kind == Kind::Text || text.is_ascii() {
        return Some(text);
    }
    // Not NFKC, which would also make 102 of 10².
    let narrow = |c: char| match c {
        '！'..='～' => {
            char::from_u32(u32::from(c) - u32::from('！') + u32::from('!')).unwrap_or(c)
        }
        _ => c,
    };
    Some(text.chars().map(narrow).collect())
}

fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{feff}' | '\u{200b}'))
}

/// Whether a spreadsheet might run this cell.
pub(crate) fn looks_like_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r', '\n'])
        || trim(text).starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// Ways to write "nothing" that cannot be a number or a date, though they could be a text.
fn is_placeholder(text: &str) -> bool {
    ["-", "–", "—", "n/a", "na", "nan", "nat", "none", "null"]
        .iter()
        .any(|word| text.eq_ignore_ascii_case(word))
}

/// Zero, as an accounting format without a currency's sign writes it: with room for two decimals.
pub(crate) fn is_padded_dash(raw: &str) -> bool {
    raw.strip_prefix(' ').is_some_and(|rest| rest.trim() == "-" && rest.ends_with("  "))
}

/// A long identifier that a spreadsheet has rounded, such as `9.40011E+21`.
pub(crate) fn is_rounded_identifier(text: &str) -> bool {
    let Some((mantissa, exponent)) = text.split_once("E+").or_else(|| text.split_once("e+")) else {
        return false;
    };
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, "0"));
    whole.len() == 1
        && exponent.len() == 2
        && [whole, fraction, exponent].into_iter().all(is_digits)
}

/// `10248` from `10248.0`, as an identifier looks after a program took it for a float.
pub(crate) fn without_float_ending(text: &str) -> Option<&str> {
    text.strip_suffix(".0").filter(|digits| is_digits(digits))
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_goes_and_meaning_stays() {
        for (raw, meant) in [
            (" NULL ", None),
            ("\u{a0}", None),
            ("NA", Some("NA")),
            ("Null", Some("Null")),
            ("00501", Some("00501")),
            ("'10001", Some("10001")),
            ("=\"00501\"", Some("00501")),
            ("'=\"00501\"", Some("00501")),
            ("'=1+1", Some("=1+1")),
            ("'s-Hertogenbosch", Some("'s-Hertogenbosch")),
            ("Mu\u{308}nster", Some("Münster")),
            ("a\r\nb", Some("a\nb")),
        ] {
            assert_eq!(clean(raw).as_deref(), meant, "{raw:?}");
        }
    }
}
