//! Settles what a file's amounts mean from all its orders, or stops and asks.

mod clues;
mod repeats;

use ladework_tabular::{ImportError, Kind, Study};

use self::clues::Clues;
use super::amounts::{Meaning, SETTINGS};
use super::unread::letters;

/// How much a clue counts. The strongest kind that a file has decides alone.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    /// Enough to doubt the usual meaning, and never enough to choose another.
    Hint,
    /// The column's header or cells leave no other meaning.
    Cells,
    /// No other meaning gives the total that the file states.
    Total,
}

/// One open setting, and the evidence for its answers.
struct Question {
    /// In [`SETTINGS`].
    index: usize,
    title: String,
    votes: Vec<Votes>,
    /// Whether a wrong answer would store an order wrongly, and not only refuse it.
    at_stake: bool,
}

struct Votes {
    strength: Strength,
    answer: &'static str,
    count: u64,
    /// What the first of them saw.
    reason: String,
}

pub(super) fn settle(file: &mut Study<'_>) -> Result<(), ImportError> {
    let is_total = |title: &&str| {
        let others =
            ["tax", "vat", "ship", "discount", "weight", "qty", "quantity", "unit", "cost"];
        let name = letters(title);
        name.contains("total") && !others.iter().any(|word| name.contains(word))
    };
    let totals: Vec<_> =
        file.unread(Kind::Number).filter(is_total).take(4).map(str::to_owned).collect();
    // Whether a discount is a rate comes first, since that decides what its rows can show.
    for stage in [0..3, 3..6] {
        let open: Vec<_> =
            (0..SETTINGS.len()).filter_map(|index| Question::open(file, index)).collect();
        if !open.iter().any(|question| stage.contains(&question.index)) {
            continue;
        }
        let open = open.into_iter().filter(|question| question.index >= stage.start).collect();
        let mut clues = Clues::new(open, Meaning::of(|setting| file.setting(setting)), &totals);
        file.records(|order| clues.look_at(order))?;
        for question in clues.finish().iter().filter(|question| stage.contains(&question.index)) {
            question.decide(file)?;
        }
    }
    Ok(())
}

impl Question {
    /// `None` if the file has no such column, or its header or a setting gives the usual answer.
    fn open(file: &Study<'_>, index: usize) -> Option<Self> {
        let (setting, field, _) = SETTINGS[index];
        let title = file.column(field).filter(|_| file.setting(setting).is_none())?;
        let telling: &[&str] = match setting {
            "price_per" => &["unit", "each"],
            "discount_as" => &["amount", "total"],
            "discount_percent_as" => &[],
            _ => &["order"],
        };
        let is_told = telling.iter().any(|word| letters(title).contains(word));
        (!is_told).then(|| Self {
            index,
            title: title.to_owned(),
            votes: Vec::new(),
            at_stake: false,
        })
    }

    fn vote(&mut self, strength: Strength, answer: &'static str, reason: impl FnOnce() -> String) {
        match self.votes.iter_mut().find(|it| (it.strength, it.answer) == (strength, answer)) {
            Some(votes) => votes.count += 1,
            None => self.votes.push(Votes { strength, answer, count: 1, reason: reason() }),
        }
    }

    fn decide(&self, file: &mut Study<'_>) -> Result<(), ImportError> {
        let (setting, _, answers) = SETTINGS[self.index];
        let strongest = self.votes.iter().map(|votes| votes.strength).max();
        let (usual, others): (Vec<_>, Vec<_>) = (self.votes.iter())
            .filter(|votes| Some(votes.strength) == strongest)
            .partition(|votes| votes.answer == answers[0]);
        let (title, is_hint) = (&self.title, strongest == Some(Strength::Hint));
        match (usual.first(), others.as_slice()) {
            (None, []) if self.at_stake => {
                let usual = answers[0];
                file.note(&format!(
                    "nothing in the file tells {setting} for column \"{title}\", so it is {usual}; \
                     --set {setting} changes that"
                ));
            }
            (_, []) => {}
            (None, [only]) if !is_hint => file.settle(setting, only.answer, &only.reason),
            _ if is_hint && !self.at_stake => {}
            // A few odd orders among many are mistakes, and are refused one by one.
            (Some(usual), [odd]) if usual.count > odd.count * 4 => {}
            _ => {
                let reasons: Vec<_> =
                    others.iter().chain(&usual).map(|it| it.reason.as_str()).collect();
                let flags: Vec<_> =
                    answers.iter().map(|it| format!("--set {setting}={it}")).collect();
                return Err(file.stop(&format!(
                    "column \"{title}\" has more than one reading: {}; pass {}",
                    reasons.join(", but "),
                    flags.join(" or ")
                )));
            }
        }
        Ok(())
    }
}
