//! Stored forms that fit a shape. Smaller throws give simpler values.

use serde_json::Map;

use super::{scalars, text};
use crate::shape::{Field, FieldDefault, Form, Kind, Rule};
use crate::{Dice, Json, Shape};

/// How many candidates a type may refuse before its examples are used.
const ATTEMPTS: usize = 64;
/// How many values, refused ones included, one draw may make.
const FUEL: usize = 150_000;
/// Past this depth, lists are as short as they can be and options are null.
const DEEP: usize = 8;
/// The longest list that is made in order to reach a boundary.
const LONGEST_LIST: usize = 10_000;

/// The name of the type for which no valid value was found.
pub(super) type Stuck = Option<&'static str>;

/// A value of a shape in its stored form, with no long list or text if it is to be `modest`.
pub fn sample(shape: &Shape, dice: &mut Dice, modest: bool) -> Option<Json> {
    Generator { modest, ..Generator::new(dice) }.value(shape).ok()
}

/// Whether the shape's type takes this stored form, as far as the shape can ask it.
pub fn accepts(shape: &Shape, json: &Json) -> bool {
    shape.accepts.is_none_or(|accepts| accepts(&json.to_string()))
}

/// The fewest and the most characters or items.
pub fn sizes(shape: &Shape) -> (usize, usize) {
    shape.sizes()
}

pub(super) struct Generator<'a> {
    dice: &'a mut Dice,
    fuel: usize,
    depth: usize,
    /// Inside a long list or a second attempt, where another long list would cost too much.
    modest: bool,
    /// Values are repeated, since a cross-field rule often asks for two to agree.
    echoing: bool,
    /// The last value made of each sort.
    made: Vec<(&'static str, Json)>,
}

impl<'a> Generator<'a> {
    pub(super) fn new(dice: &'a mut Dice) -> Self {
        Self { dice, fuel: FUEL, depth: 0, modest: false, echoing: false, made: Vec::new() }
    }

    pub(super) fn value(&mut self, shape: &Shape) -> Result<Json, Stuck> {
        let outer = (self.modest, self.echoing);
        self.depth += 1;
        let value = self.accepted(shape);
        self.depth -= 1;
        (self.modest, self.echoing) = outer;
        if let (Ok(value), Some(sort)) = (&value, sort_of(shape)) {
            self.made.retain(|(other, _)| *other != sort);
            self.made.push((sort, value.clone()));
        }
        value
    }

    fn accepted(&mut self, shape: &Shape) -> Result<Json, Stuck> {
        let mut stuck = shape.name;
        for attempt in 0..ATTEMPTS {
            if self.fuel == 0 || self.depth > crate::MAX_DEPTH {
                break;
            }
            self.fuel -= 1;
            let candidate = match self.known(shape).filter(|_| attempt == 0) {
                Some(known) => Ok(known),
                None => self.candidate(shape),
            };
            match candidate {
                Ok(json) if accepts(shape, &json) => return Ok(json),
                Ok(_) => stuck = shape.name,
                Err(part) if shape.accepts.is_none() || attempt > 1 => {
                    stuck = part.or(stuck);
                    break;
                }
                Err(part) => stuck = part.or(stuck),
            }
            (self.modest, self.echoing) = (true, attempt % 2 == 1);
        }
        if shape.examples.is_empty() { Err(stuck) } else { Ok(self.dice.pick(&shape.examples)) }
    }

    /// Now and then, an example or an earlier value of the same sort.
    fn known(&mut self, shape: &Shape) -> Option<Json> {
        if !shape.examples.is_empty() && self.dice.one_in(8) {
            return Some(self.dice.pick(&shape.examples));
        }
        let sort = sort_of(shape)?;
        let (_, earlier) = self.made.iter().find(|(other, _)| *other == sort)?;
        let echo = if self.echoing { !self.dice.one_in(4) } else { self.dice.one_in(8) };
        echo.then(|| earlier.clone())
    }

    fn candidate(&mut self, shape: &Shape) -> Result<Json, Stuck> {
        if let Some(generator) = shape.generator {
            return Ok(generator(self.dice));
        }
        if let Some(describe) = shape.recursion {
            return self.value(&describe().in_form(Form::Stored));
        }
        for rule in shape.rules.iter().rev() {
            if let Rule::OneOf(choices) = rule
                && !choices.is_empty()
            {
                return Ok(self.dice.pick(choices));
            }
        }
        Ok(match &shape.kind {
            Kind::Unit => Json::Null,
            Kind::Bool => self.dice.flip().into(),
            Kind::Integer { min, max } => scalars::integer(self.dice, shape, *min, *max),
            Kind::Float => scalars::float(self.dice, shape),
            Kind::Decimal => scalars::decimal(self.dice, shape),
            Kind::Text => text::text(self.dice, shape, self.modest).ok_or(shape.name)?.into(),
            Kind::Timestamp => scalars::timestamp(self.dice),
            Kind::Date => scalars::date(self.dice),
            Kind::Time => scalars::time(self.dice),
            Kind::Enum { variants, .. } => self.choose(variants)?.name.into(),
            Kind::List(item) => self.list(shape, item)?.into(),
            Kind::Map { key, value } => self.map(shape, key, value)?.into(),
            Kind::Optional(_) | Kind::Patch(_) if self.is_deep() || self.dice.below(3) == 0 => {
                Json::Null
            }
            Kind::Optional(inner) | Kind::Patch(inner) => self.value(inner)?,
            Kind::Record { fields, .. } => self.record(Map::new(), fields)?,
            Kind::Tagged { tag, variants, .. } => {
                let recurs = |field: &Field| field.shape.any(&|it| it.recursion.is_some());
                let leaf = variants.iter().find(|it| !it.fields.iter().any(recurs));
                let variant = match leaf {
                    Some(leaf) if self.is_deep() => leaf,
                    _ => self.choose(variants)?,
                };
                let tag = Map::from_iter([((*tag).to_owned(), variant.name.into())]);
                self.record(tag, &variant.fields)?
            }
            Kind::Either(shapes) => {
                let shape = self.choose(shapes)?;
                self.value(shape)?
            }
            Kind::Any => scalars::json(self.dice, 2),
        })
    }

    fn is_deep(&self) -> bool {
        self.depth > DEEP
    }

    fn choose<'c, T>(&mut self, choices: &'c [T]) -> Result<&'c T, Stuck> {
        choices.get(self.dice.below(choices.len())).ok_or(None)
    }

    fn record(&mut self, mut object: Map<String, Json>, fields: &[Field]) -> Result<Json, Stuck> {
        for field in fields {
            let may_be_absent = matches!(field.shape.kind, Kind::Patch(_))
                || matches!(field.default, Some(FieldDefault::Value(_)));
            if !may_be_absent || self.dice.below(4) > 0 {
                object.insert(field.name.to_owned(), self.value(&field.shape)?);
            }
        }
        Ok(object.into())
    }

    fn size(&mut self, shape: &Shape) -> usize {
        let (min, max) = shape.sizes();
        let rarity = match max {
            0..=100 => 6,
            101..=1000 => 32,
            _ => 128,
        };
        let size = if self.is_deep() {
            min
        } else if max <= LONGEST_LIST && (max <= 8 || !self.modest) && self.dice.one_in(rarity) {
            max
        } else {
            (min + self.dice.below(4)).min(max)
        };
        self.modest |= size > 8;
        size
    }

    fn list(&mut self, shape: &Shape, item: &Shape) -> Result<Vec<Json>, Stuck> {
        let distinct =
            shape.rules.contains(&Rule::Unique) || shape.normalizers().any(|it| it == "dedup");
        let size = self.size(shape);
        if distinct {
            self.distinct(size, item)
        } else {
            (0..size).map(|_| self.value(item)).collect()
        }
    }

    /// `size` different values, or as many as turn up.
    fn distinct(&mut self, size: usize, item: &Shape) -> Result<Vec<Json>, Stuck> {
        let (mut seen, mut items) = (std::collections::HashSet::new(), Vec::new());
        for _ in 0..size * 4 + 16 {
            if items.len() == size {
                break;
            }
            let value = self.value(item)?;
            if seen.insert(value.to_string()) {
                items.push(value);
            }
        }
        Ok(items)
    }

    fn map(&mut self, map: &Shape, key: &Shape, value: &Shape) -> Result<Map<String, Json>, Stuck> {
        let size = self.size(map);
        let keys = self.distinct(size, key)?.into_iter().map(|key| match key {
            Json::String(text) => text,
            other => other.to_string(),
        });
        keys.map(|key| Ok((key, self.value(value)?))).collect()
    }
}

/// What a value can be repeated as. A day or an instant may be repeated across types, so that a
/// period sometimes ends as it starts.
fn sort_of(shape: &Shape) -> Option<&'static str> {
    match shape.kind {
        Kind::Date => Some("a day"),
        Kind::Timestamp => Some("an instant"),
        Kind::Time => Some("a time of day"),
        _ => shape.name.filter(|_| shape.accepts.is_some()),
    }
}
