//! Free JSON, whose numbers are kept or refused.

use serde::de::{self, Deserializer};

use super::Reading;
use crate::{Json, Violation, excerpt};

impl Reading<'_> {
    /// As [`tree`](Self::tree), but refuses a number that a tree would change.
    pub(crate) fn exact_tree<'de, D: Deserializer<'de>>(
        &mut self,
        from: D,
    ) -> Result<Option<Json>, D::Error> {
        // What is stored came from a tree, though a database may spell its floats another way.
        if self.stored {
            return self.tree(from).map(Some);
        }
        let text = self.hold(from)?;
        if let Some(number) = numbers(&text).find(|number| !survives(number)) {
            self.report(too_many_digits(number));
            return Ok(None);
        }
        let tree = self.tree(&mut serde_json::Deserializer::from_str(&text));
        tree.map(Some).map_err(de::Error::custom)
    }
}

pub(super) fn too_many_digits(number: &str) -> Violation {
    let number = excerpt(number);
    let message =
        format!("holds the number {number}, which cannot be kept exactly; send it as text");
    Violation::new("too_many_digits", message)
}

/// The numbers in well-formed JSON, as they are written.
fn numbers(json: &str) -> impl Iterator<Item = &str> {
    let (mut in_text, mut escaped) = (false, false);
    let pieces = json.split(move |c: char| {
        let was_in_text = in_text;
        in_text ^= c == '"' && !escaped;
        escaped = in_text && c == '\\' && !escaped;
        was_in_text || !matches!(c, '0'..='9' | '-' | '+' | '.' | 'e' | 'E')
    });
    pieces.filter(|piece| piece.starts_with(|c: char| c == '-' || c.is_ascii_digit()))
}

/// Whether it is a 64-bit integer, or has the value that its nearest float prints as.
fn survives(number: &str) -> bool {
    if !number.contains(['.', 'e', 'E']) {
        return number.parse::<i64>().is_ok() || number.parse::<u64>().is_ok();
    }
    // Rounding cannot move the point and keep the digits, so the digits decide.
    let digits = |number: &str| {
        let mantissa = number.chars().take_while(|c| !matches!(c, 'e' | 'E'));
        mantissa.filter(char::is_ascii_digit).collect::<String>().trim_matches('0').to_owned()
    };
    number.parse::<f64>().is_ok_and(|float| digits(&format!("{float:e}")) == digits(number))
}
