//! Tells Mac Roman, which the detector does not know, by the nonsense that other code pages make
//! of its letters: `Kšln`, `MŸller`, `Stra§e`.

use encoding_rs::{Encoding, MACINTOSH, WINDOWS_1250, WINDOWS_1252};

use crate::ImportError;
use crate::error::quoted;

/// The `guess`, unless the sample reads better as Mac Roman.
pub(super) fn unless_mac_roman(
    guess: &'static Encoding,
    sample: &[u8],
) -> Result<&'static Encoding, ImportError> {
    let odd =
        |encoding: &'static Encoding| oddities(&encoding.decode_without_bom_handling(sample).0);
    let (mut as_guessed, as_mac) = (odd(guess), odd(MACINTOSH));
    // These are Mac Roman's small letters. The detector picks any code page that has letters there
    // too, but a text in one of those would have others as well.
    if sample.iter().all(|&byte| byte < 0xA0 || byte == 0xA7) {
        as_guessed = as_guessed.max(odd(WINDOWS_1252));
    }
    // Only the programs that write Mac Roman end their lines with a bare carriage return.
    let count = |wanted: u8| sample.split(|&byte| byte == wanted).count() - 1;
    let from_a_mac = count(b'\r') > 2 * count(b'\n');
    if from_a_mac && as_mac == 0 && as_guessed > 0 {
        Ok(MACINTOSH)
    } else if as_mac < as_guessed || (from_a_mac && as_mac == as_guessed) {
        let name = guess.name().to_lowercase();
        Err(ImportError::ambiguous(format!(
            "the file is not UTF-8, and has {} as {name} or {} as Mac Roman; pass --encoding \
             {name} or --encoding macintosh, or if both are wrong save it as UTF-8",
            example(guess, sample),
            example(MACINTOSH, sample)
        )))
    } else {
        Ok(guess)
    }
}

/// The detector looks only at letters, and so takes `£5` for the Polish `Ł5`.
pub(super) fn unless_pounds(guess: &'static Encoding, sample: &[u8]) -> &'static Encoding {
    let is_price = |&[before, sign, digit]: &[u8; 3]| {
        sign == 0xA3 && digit.is_ascii_digit() && !before.is_ascii_alphabetic()
    };
    if guess == WINDOWS_1250 && sample.array_windows().any(is_price) { WINDOWS_1252 } else { guess }
}

/// The first cell that is not plain ASCII, to judge an encoding by.
pub(super) fn example(encoding: &'static Encoding, sample: &[u8]) -> String {
    let text = encoding.decode_without_bom_handling(sample).0;
    let cell = text.split([',', ';', '\t', '"', '\r', '\n']).find(|part| !part.is_ascii());
    quoted(cell.unwrap_or_default())
}

/// How many characters stand where no language has them.
fn oddities(text: &str) -> usize {
    let padded: Vec<_> = std::iter::once(' ').chain(text.chars()).chain([' ']).collect();
    padded
        .array_windows()
        .filter(|&&[before, c, after]| !c.is_ascii() && is_odd(before, c, after))
        .count()
}

fn is_odd(before: char, c: char, after: char) -> bool {
    let is_vowel = |c: char| "aeiouyAEIOUY".contains(c) || (!c.is_ascii() && c.is_alphabetic());
    let in_word = before.is_alphabetic() && after.is_alphabetic();
    match c {
        _ if c.is_control() || c == char::REPLACEMENT_CHARACTER => true,
        '‡' | 'ˆ' | '˜' | '‰' | '†' | 'ƒ' | '§' | '¤' | '¦' | '¨' | '¯' | '¸' | 'ﬁ' | 'ﬂ' | '˚'
        | '˙' | '˘' | '˝' | '˛' | 'ˇ' | '‚' | '¬' | '∆' | '◊' | '√' | '∂' | '∑' | '∏' | '∫' => {
            before.is_alphabetic() || after.is_alphabetic()
        }
        'Ÿ' => before.is_lowercase() || after.is_lowercase(),
        'š' | 'ž' | 'œ' => !is_vowel(before) && !is_vowel(after) && !"rl".contains(before),
        '–' => is_vowel(before) && is_vowel(after) && after.is_lowercase(),
        _ if c.is_uppercase() => {
            before.is_lowercase() || (before.is_uppercase() && after.is_lowercase())
        }
        // A letter of another script inside a Latin word.
        _ if c.is_alphabetic() => {
            c > '\u{36f}' && !('\u{1e00}'..='\u{1eff}').contains(&c) && before.is_ascii_lowercase()
        }
        _ => in_word && !"’‘´—·×…•®™©°\u{a0}\u{ad}".contains(c),
    }
}
