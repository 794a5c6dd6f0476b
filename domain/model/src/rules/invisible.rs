//! Characters that do not show, and come along when text is copied.

use crate::stored::is_stored;

/// Zero-width spaces, byte order and direction marks, soft hyphens and fillers.
fn stands_alone(c: char) -> bool {
    matches!(
        c,
        '\u{ad}' | '\u{61c}' | '\u{115f}' | '\u{1160}' | '\u{180e}' | '\u{200b}' | '\u{200e}'
            | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{3164}'
            | '\u{feff}' | '\u{ffa0}'
    )
}

/// Joiners, variation selectors and tags. They shape an emoji or a letter that comes before them.
fn attaches(c: char) -> bool {
    matches!(
        c,
        '\u{34f}' | '\u{17b4}' | '\u{17b5}' | '\u{180b}'..='\u{180f}' | '\u{200c}' | '\u{200d}'
            | '\u{fe00}'..='\u{fe0f}' | '\u{e0000}'..='\u{e0fff}'
    )
}

pub(crate) fn is_invisible(c: char) -> bool {
    stands_alone(c) || attaches(c)
}

/// White space, or an invisible character that shapes nothing.
pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || (stands_alone(c) && !is_stored())
}

/// The text from the first character that shows to the last, with what is attached to that.
/// Stored text loses only its white space.
pub(super) fn shown(text: &str) -> &str {
    if is_stored() {
        return text.trim();
    }
    let is_blank = |c: char| c.is_whitespace() || is_invisible(c);
    let text = text.trim_start_matches(is_blank);
    let bare = text.trim_end_matches(is_blank);
    if bare.ends_with(|c: char| c.is_ascii()) {
        return bare;
    }
    let loose = text[bare.len()..].trim_start_matches(attaches);
    &text[..text.len() - loose.len()]
}
