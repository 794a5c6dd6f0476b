//! Takes credentials out of a fault's text.

use ladework_model::REDACTED;

/// `text` without the user and password of any URL, and without the value of any `password=`.
pub(crate) fn redact(text: &str) -> String {
    let text = hide_after(text, "://", |rest| {
        // The last `@` of the word, since a password may hold `@` or `/` unescaped.
        rest.split(char::is_whitespace).next()?.rfind('@')
    });
    hide_after(&text, "password=", |rest| {
        let quote = rest.chars().next().filter(|first| matches!(first, '\'' | '"'));
        let end = match quote {
            Some(quote) => rest[1..].find(quote).map(|closing| closing + 2),
            None => rest.find(char::is_whitespace),
        };
        Some(end.unwrap_or(rest.len()))
    })
}

/// Hides as many bytes as `length` says after each `marker`, whatever the marker's case.
fn hide_after(text: &str, marker: &str, length: impl Fn(&str) -> Option<usize>) -> String {
    let (mut shown, mut copied) = (String::with_capacity(text.len()), 0);
    for (found, _) in text.to_ascii_lowercase().match_indices(marker) {
        let start = found + marker.len();
        if start >= copied
            && let Some(length) = length(&text[start..])
        {
            shown.extend([&text[copied..start], REDACTED]);
            copied = start + length;
        }
    }
    shown + &text[copied..]
}

#[cfg(test)]
mod tests {
    use super::redact;

    #[test]
    fn credentials_are_hidden_and_the_rest_is_kept() {
        for (text, shown) in [
            ("at postgres://app:p@s/s@db/x: down", "at postgres://[redacted]@db/x: down"),
            ("a://u:p@h and b://v:q@i", "a://[redacted]@h and b://[redacted]@i"),
            ("host=db Password='é b' user=app", "host=db Password=[redacted] user=app"),
            ("postgres://db/x?password=pw", "postgres://db/x?password=[redacted]"),
            ("see https://example.com or ask a@b", "see https://example.com or ask a@b"),
        ] {
            assert_eq!(redact(text), shown);
        }
    }
}
