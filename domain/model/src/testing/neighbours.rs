//! Input that is one change away from a valid one, and so may lie on either side of a rule.

use heck::ToLowerCamelCase;
use serde_json::json;

use crate::{Dice, Json};

pub(super) fn neighbour(dice: &mut Dice, valid: &Json) -> Json {
    let mut changed = valid.clone();
    change(dice, &mut changed);
    changed
}

fn change(dice: &mut Dice, value: &mut Json) {
    if dice.one_in(8) {
        *value = dice.pick(&[json!(null), json!(true), json!(1), json!("1"), json!([]), json!({})]);
        return;
    }
    match value {
        Json::Null => *value = dice.pick(&[json!(0), json!(""), json!("a")]),
        Json::Bool(flag) => *flag = !*flag,
        Json::Number(number) => {
            let step = dice.pick(&[1_i8, -1]);
            *value = match (number.as_i128(), number.as_f64().unwrap_or_default()) {
                (_, float) if float.abs() < 1e15 && dice.one_in(4) => {
                    (float + f64::from(step) / 2.0).into()
                }
                (Some(whole), _) => serde_json::Number::from_i128(whole + i128::from(step)).into(),
                (None, float) => (float + f64::from(step)).into(),
            };
        }
        Json::String(text) => change_text(dice, text),
        Json::Array(items) => {
            let at = dice.below(items.len());
            match (items.get_mut(at), dice.below(4)) {
                (None, _) => items.push(dice.pick(&[json!(1), json!("a")])),
                (Some(_), 0) => drop(items.remove(at)),
                (Some(_), 1) => items.extend_from_within(at..=at),
                (Some(item), _) => change(dice, item),
            }
        }
        Json::Object(entries) => {
            let name = entries.keys().nth(dice.below(entries.len())).cloned().unwrap_or_default();
            match (entries.get_mut(&name), dice.below(8)) {
                (None, _) | (_, 0) => drop(entries.insert("not a field".to_owned(), json!(1))),
                (Some(_), 1) => drop(entries.shift_remove(&name)),
                (Some(_), 2) => {
                    let moved = entries.shift_remove(&name).unwrap_or_default();
                    entries.insert(name.to_lower_camel_case(), moved);
                }
                (Some(item), _) => change(dice, item),
            }
        }
    }
}

fn change_text(dice: &mut Dice, text: &mut String) {
    match dice.below(10) {
        0 => *text = format!(" {text}\t"),
        1 => *text = text.to_uppercase(),
        2 => *text = text.to_lowercase(),
        3 => drop(text.pop()),
        4 => text.push(text.chars().last().unwrap_or('a')),
        5 => text.push(dice.pick(&['0', 'a', 'Z', '!', 'ß', 'İ'])),
        6 => text.insert(text.floor_char_boundary(text.len() / 2), ' '),
        // A normaliser that strips one of these from an end leaves the other behind.
        7 | 8 => {
            let twice = dice.pick(&["00", "--", "..", "//", "##", "++"]);
            text.insert_str(if dice.flip() { text.len() } else { 0 }, twice);
        }
        _ => text.clear(),
    }
}
