//! A few plain values for each type: the small and ordinary ones, which meet each other.

use fastrand::Rng;
use ladework_bus::Json;
use ladework_model::__private::{accepts, sample, sizes};
use ladework_model::shape::{Kind, Limit, Rule};
use ladework_model::{Dice, Shape};

const ENOUGH: usize = 6;
/// The last has what must be escaped somewhere.
const WORDS: [&str; 7] = ["A", "B", "C", "D", "E", "F", r#"Ö'B & <"%_">"#];

pub(super) fn dice(rng: &mut Rng) -> Dice {
    Dice::new((0..32).map(|_| rng.u64(..)).collect())
}

/// The likeliest first. It is empty if no value can be found.
pub(super) fn palette(shape: &Shape, rng: &mut Rng) -> Vec<Json> {
    let whole = [1, 2, 3, 0, 5, 10, 100, -1];
    let decimals = [(1, 0), (2, 0), (10, 0), (0, 0), (999, 2), (1, 2), (25, 1), (100, 0), (-1, 0)];
    let plain: Vec<Json> = match &shape.kind {
        Kind::Bool => return vec![false.into(), true.into()],
        Kind::Enum { variants, .. } => variants.iter().map(|it| it.name.into()).collect(),
        Kind::Integer { min, max } => {
            let fits =
                |it: &i32| (*min..=*max).contains(&i128::from(*it)) && allows(shape, (*it).into());
            whole.into_iter().filter(fits).map(Json::from).collect()
        }
        Kind::Decimal => {
            let numbers = decimals.into_iter().map(|(units, scale)| Limit::new(units, scale));
            numbers.filter(|it| allows(shape, *it)).map(|it| it.to_string().into()).collect()
        }
        Kind::Text if takes_a_letter(shape) => {
            let fit = WORDS.into_iter().filter(|word| word.chars().count() <= sizes(shape).1);
            fit.map(Json::from).collect()
        }
        _ => Vec::new(),
    };
    let is_listed = |value: &Json| {
        shape.rules.iter().all(|rule| !matches!(rule, Rule::OneOf(all) if !all.contains(value)))
    };
    let (plain, examples) = (plain.into_iter(), shape.examples.iter().cloned());
    let mut values: Vec<_> = match shape.kind {
        Kind::Text => examples.chain(plain).collect(),
        _ => plain.chain(examples).collect(),
    };
    values.retain(|value| is_listed(value) && accepts(shape, value));
    if values.len() < ENOUGH && !matches!(shape.kind, Kind::Enum { .. }) {
        let mut drawn: Vec<_> =
            (0..4 * ENOUGH).map_while(|_| sample(shape, &mut dice(rng), true)).collect();
        drawn.sort_by_cached_key(|value| {
            let text = value.to_string();
            (!text.is_ascii() || text.contains('\\'), text.len())
        });
        for value in drawn {
            values.extend((values.len() < ENOUGH && !values.contains(&value)).then_some(value));
        }
    }
    values
}

/// Whether it is text with hardly a rule.
pub(super) fn takes_a_letter(shape: &Shape) -> bool {
    let is_strict =
        |rule: &Rule| shape.name.is_none() && matches!(rule, Rule::Pattern(_) | Rule::Format(_));
    matches!(shape.kind, Kind::Text)
        && sizes(shape).0 <= 1
        && !shape.rules.iter().any(is_strict)
        && accepts(shape, &"A".into())
}

fn allows(shape: &Shape, number: Limit) -> bool {
    shape.rules.iter().all(|rule| match *rule {
        Rule::AtLeast(limit) => number >= limit,
        Rule::Above(limit) => number > limit,
        Rule::AtMost(limit) => number <= limit,
        Rule::Below(limit) => number < limit,
        _ => true,
    })
}
