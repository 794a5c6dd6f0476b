//! The numbers of a sum, as whole trillionths.
//!
//! They are added modulo 2^128. So a total is exact whenever it fits, in whatever order its shares
//! came and went.

use super::parts::PartKind;
use crate::{Fault, Json};

const PLACES: usize = 12;
const UNIT: i128 = 1_000_000_000_000;
/// Any 64-bit integer has no more.
const MOST_DIGITS: usize = 20;

/// Further places are cut off, the same way when a share comes and when it goes.
pub(crate) fn from_json(number: &Json) -> Result<i128, Fault> {
    let text = match number {
        Json::String(text) => text,
        other => &other.to_string(),
    };
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let fits = whole.trim_start_matches('-').len() <= MOST_DIGITS;
    let amount = format!("{whole}{fraction:0<PLACES$.PLACES$}").parse().ok().filter(|_| fits);
    amount.ok_or_else(|| Fault::new("a number to be summed must be below 10^20"))
}

pub(crate) fn to_json(amount: i128, kind: PartKind) -> Json {
    let (whole, fraction) = ((amount / UNIT).abs(), (amount % UNIT).abs());
    let text = format!("{}{whole}.{fraction:0PLACES$}", if amount < 0 { "-" } else { "" });
    let text = text.trim_end_matches('0').trim_end_matches('.');
    match kind {
        PartKind::Integer => text.parse().unwrap_or_default(),
        _ => text.into(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_number_comes_back_to_twelve_places() {
        for (given, back) in
            [("-0.50", "-0.5"), ("100", "100"), ("0.0000000000019", "0.000000000001")]
        {
            assert_eq!(to_json(from_json(&given.into()).unwrap(), PartKind::Decimal), back);
        }
        assert_eq!(to_json(from_json(&json!(u64::MAX)).unwrap(), PartKind::Integer), u64::MAX);
        assert!(from_json(&"100000000000000000000".into()).is_err());
    }
}
