//! Keeps text from steering a terminal.

use std::fmt::Write;

/// Control characters, and those that break or reorder a line.
fn steers(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn push(text: &mut String, c: char) {
    if steers(c) {
        // Writing to a string cannot fail.
        let _ = write!(text, "\\u{:04x}", u32::from(c));
    } else {
        text.push(c);
    }
}

/// The text as one harmless line.
pub(super) fn line(text: &str) -> String {
    let mut safe = String::with_capacity(text.len() + 1);
    text.chars().for_each(|c| push(&mut safe, c));
    safe
}

/// Lays valid JSON out afresh. It works on the text, so that no number passes through a float.
pub(super) fn json(json: &str, indent: bool) -> String {
    let mut out = String::with_capacity(json.len() + 1);
    let (mut depth, mut in_string, mut escaped, mut just_opened) = (0_usize, false, false, false);
    let new_line = |out: &mut String, depth: usize| {
        if indent {
            out.push('\n');
            out.extend(std::iter::repeat_n("  ", depth));
        }
    };
    for c in json.chars() {
        if in_string {
            in_string = escaped || c != '"';
            escaped = !escaped && c == '\\';
            push(&mut out, c);
            continue;
        }
        if c.is_ascii_whitespace() {
            continue;
        }
        let (opens, closes) = (matches!(c, '{' | '['), matches!(c, '}' | ']'));
        depth = depth.saturating_sub(closes.into());
        // An empty list or object stays on its line.
        if just_opened != closes {
            new_line(&mut out, depth);
        }
        push(&mut out, c);
        (just_opened, in_string) = (opens, c == '"');
        depth += usize::from(opens);
        match c {
            ',' => new_line(&mut out, depth),
            ':' if indent => out.push(' '),
            _ => {}
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    #[test]
    fn a_line_has_no_control_or_reordering_character() {
        let safe = super::line("a\u{1b}[2J\r\nb\u{9b}\u{202e}é");
        assert_eq!(safe, r"a\u001b[2J\u000d\u000ab\u009b\u202eé");
    }

    #[test]
    fn json_is_laid_out_as_serde_would() {
        let value = json!({"a": [], "b": [{"c": {}}, [1, 2]], "d\"": "x\\", "e": "{ [,: \" ] }"});
        let pretty = serde_json::to_string_pretty(&value).unwrap();
        assert_eq!(super::json(&value.to_string(), true), pretty);
        assert_eq!(super::json(&pretty, false), value.to_string());
    }

    #[test]
    fn escaped_json_keeps_its_meaning_and_its_digits() {
        let safe = super::json("[\"\u{9b}\u{7f}\",\r 0.10000000000000000001]", false);
        assert_eq!(safe, r#"["\u009b\u007f",0.10000000000000000001]"#);
        assert_eq!(serde_json::from_str::<Value>(&safe).unwrap()[0], "\u{9b}\u{7f}");
    }
}
