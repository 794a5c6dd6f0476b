//! Random text that has a shape's length and matches its patterns.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use regex_syntax::hir::{Class, Hir, HirKind};

use crate::rules::{self, Pattern};
use crate::shape::Rule;
use crate::{Dice, Shape};

const ATTEMPTS: usize = 32;
/// The longest text that is made in order to reach a boundary.
const LONGEST: usize = 100_000;
const LETTERS: &str = "abcdefghijklmnopqrstuvwxyz";
const ALPHABETS: [&str; 6] = [
    LETTERS,
    "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789",
    "0123456789",
    "abcXYZ019 -_.",
    "a'\"\\/<>&%=,;{}~ \t\n",
    "aZ éßİıǆΣςя中😀\u{301}\u{a0}\u{200b}",
];

/// A pattern, for matching and for writing text that matches.
pub(super) struct Compiled {
    pub(super) pattern: Pattern,
    syntax: Option<Hir>,
}

pub(super) fn compiled(source: &'static str) -> Rc<Compiled> {
    thread_local!(static KNOWN: RefCell<HashMap<&'static str, Rc<Compiled>>> = RefCell::default());
    let compile =
        || Compiled { pattern: Pattern::new(source), syntax: regex_syntax::parse(source).ok() };
    KNOWN
        .with_borrow_mut(|known| Rc::clone(known.entry(source).or_insert_with(|| compile().into())))
}

pub(super) fn text(dice: &mut Dice, shape: &Shape, modest: bool) -> Option<String> {
    let (min, max) = shape.sizes();
    let patterns: Vec<_> = (shape.rules.iter())
        .filter_map(|rule| if let Rule::Pattern(it) = rule { Some(compiled(it)) } else { None })
        .collect();
    (0..ATTEMPTS).find_map(|_| {
        let longest = dice.one_in(if max > 1000 { 32 } else { 6 }) && (max <= 64 || !modest);
        let len = match dice.below(4) {
            _ if longest && max <= LONGEST => max,
            0 => min,
            _ => (min + dice.below(16)).min(max),
        };
        let mut text = String::new();
        if let Some(syntax) =
            patterns.get(dice.below(patterns.len())).and_then(|it| it.syntax.as_ref())
        {
            let ends = syntax.properties().maximum_len().filter(|_| longest && max > LONGEST);
            let slack = ends.unwrap_or(len).min(LONGEST).saturating_sub(shortest(syntax));
            Matching { dice, text: &mut text, slack, greedy: longest }.write(syntax);
            text += &random(dice, LETTERS, min.saturating_sub(text.chars().count()));
        } else {
            let alphabet = dice.pick(&ALPHABETS);
            text = formatted(dice, shape).unwrap_or_else(|| random(dice, alphabet, len));
        }
        // A candidate is read as stored text, which keeps what input would lose at its ends.
        if shape.normalizers().next().is_some() {
            text.retain(|c| !rules::invisible::is_invisible(c));
        }
        let normal = normalized(text.clone(), shape);
        let fits = rules::chars(&normal, min, max).is_ok()
            && patterns.iter().all(|it| it.pattern.check(&normal).is_ok());
        fits.then_some(text)
    })
}

fn random(dice: &mut Dice, alphabet: &str, len: usize) -> String {
    let alphabet: Vec<_> = alphabet.chars().collect();
    (0..len).map(|_| dice.pick(&alphabet)).collect()
}

fn formatted(dice: &mut Dice, shape: &Shape) -> Option<String> {
    let mut word = || dice.text(LETTERS, 1..=12);
    shape.rules.iter().find_map(|rule| match rule {
        Rule::Format("email" | "idn-email") => Some(format!("{}@{}.com", word(), word())),
        Rule::Format("hostname" | "idn-hostname") => Some(format!("{}.com", word())),
        Rule::Format("uri" | "iri") => Some(format!("https://{}.com/{}", word(), word())),
        _ => None,
    })
}

fn normalized(mut text: String, shape: &Shape) -> String {
    for step in shape.normalizers() {
        match step {
            "trim" => rules::trim(&mut text),
            "lowercase" => rules::lowercase(&mut text),
            "uppercase" => rules::uppercase(&mut text),
            "collapse_spaces" => rules::collapse_spaces(&mut text),
            "remove_spaces" => rules::remove_spaces(&mut text),
            _ => {}
        }
    }
    text
}

/// The fewest characters that match.
fn shortest(syntax: &Hir) -> usize {
    match syntax.kind() {
        HirKind::Empty | HirKind::Look(_) => 0,
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).chars().count(),
        HirKind::Class(_) => 1,
        HirKind::Repetition(repeat) => shortest(&repeat.sub) * repeat.min as usize,
        HirKind::Capture(group) => shortest(&group.sub),
        HirKind::Concat(parts) => parts.iter().map(shortest).sum(),
        HirKind::Alternation(choices) => choices.iter().map(shortest).min().unwrap_or(0),
    }
}

struct Matching<'a> {
    dice: &'a mut Dice,
    text: &'a mut String,
    /// How many characters may still be written beyond the fewest that match.
    slack: usize,
    greedy: bool,
}

impl Matching<'_> {
    fn write(&mut self, syntax: &Hir) {
        match syntax.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => *self.text += &String::from_utf8_lossy(&literal.0),
            HirKind::Class(class) => {
                let member = self.member(class);
                self.text.extend(member);
            }
            HirKind::Capture(group) => self.write(&group.sub),
            HirKind::Concat(parts) => parts.iter().for_each(|part| self.write(part)),
            HirKind::Alternation(choices) => {
                let choice = &choices[self.dice.below(choices.len())];
                self.slack = self.slack.saturating_sub(shortest(choice) - shortest(syntax));
                self.write(choice);
            }
            HirKind::Repetition(repeat) => {
                let each = shortest(&repeat.sub).max(1);
                let room = repeat.max.map_or(usize::MAX, |max| (max - repeat.min) as usize);
                let most = room.min(self.slack / each);
                let more = if self.greedy { most } else { self.dice.below(most + 1) };
                self.slack -= more * each;
                (0..repeat.min as usize + more).for_each(|_| self.write(&repeat.sub));
            }
        }
    }

    fn member(&mut self, class: &Class) -> Option<char> {
        let all: Vec<(u32, u32)> = match class {
            Class::Unicode(set) => {
                set.iter().map(|it| (it.start().into(), it.end().into())).collect()
            }
            Class::Bytes(set) => {
                set.iter().map(|it| (it.start().into(), it.end().into())).collect()
            }
        };
        // The parser here takes `\d` and `\w` for Unicode classes, and the matcher for ASCII ones.
        // Theirs are the classes with many ranges.
        let ascii = all.iter().map(|(low, high)| (*low.max(&32), *high.min(&126)));
        let ascii: Vec<_> = ascii.filter(|(low, high)| low <= high).collect();
        let beyond = ascii.is_empty() || (all.len() < 8 && self.dice.one_in(8));
        let ranges = if beyond { all } else { ascii };
        let (low, high) = ranges.get(self.dice.below(ranges.len()))?;
        let offset = u32::try_from(self.dice.below((high - low) as usize + 1)).ok()?;
        char::from_u32((low + offset).max(1))
    }
}
