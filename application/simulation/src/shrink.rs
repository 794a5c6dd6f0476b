//! Makes a failing story as short and as plain as it can be. proptest drives the search.

use std::cell::RefCell;
use std::ops::Range;

use ladework_bus::Json;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, TestCaseError, TestRunner};

use crate::judge::{Failure, Judge};
use crate::story::{Action, CallEnding, Letter, Step};

const MOST_TRIES: u32 = 3000;
/// Up to this length, any two steps are tried together, such as one that undoes the other.
const SHORT: usize = 16;

/// The simplest story that was found to break the same check. `None` if this one does not do so again.
pub(crate) fn shrink(judge: &Judge, story: &[Step], failure: &Failure) -> Option<Box<Failure>> {
    let simplest = RefCell::new(None::<Box<Failure>>);
    // A step that is taken out may come back as several, when the story is played to its end.
    let is_no_longer = |found: &Failure| {
        simplest.borrow().as_ref().is_none_or(|best| found.steps.len() <= best.steps.len())
    };
    let config =
        Config { max_shrink_iters: MOST_TRIES, failure_persistence: None, ..Config::default() };
    let tree = Stories { failing: story.to_vec(), current: story.to_vec(), ..Stories::default() };
    let _ = TestRunner::new(config).run_one(tree, |story| match judge.judge(&story) {
        Err(found) if found.broken.check == failure.broken.check && is_no_longer(&found) => {
            simplest.replace(Some(found));
            Err(TestCaseError::fail("it is still broken"))
        }
        _ => Ok(()),
    });
    simplest.into_inner()
}

enum Edit {
    Remove(Range<usize>),
    RemoveBoth(usize, usize),
    Replace(usize, Step),
    ForgetTenants,
}

/// Goes through the edits of the simplest failing story, round after round, until none helps.
#[derive(Default)]
struct Stories {
    failing: Vec<Step>,
    current: Vec<Step>,
    edits: Vec<Edit>,
    at: usize,
    /// Whether the round has found a simpler story, so that another is worth making.
    has_gained: bool,
}

impl Stories {
    fn try_next(&mut self) -> bool {
        if self.at >= self.edits.len() && std::mem::take(&mut self.has_gained) {
            self.at = 0;
        }
        self.current.clone_from(&self.failing);
        match self.edits.get(self.at) {
            None => return false,
            Some(Edit::Remove(range)) => drop(self.current.drain(range.clone())),
            Some(Edit::RemoveBoth(first, second)) => {
                self.current.remove(*second);
                self.current.remove(*first);
            }
            Some(Edit::Replace(at, step)) => self.current[*at] = step.clone(),
            Some(Edit::ForgetTenants) => self.current.iter_mut().for_each(|it| it.tenant = None),
        }
        true
    }
}

impl ValueTree for Stories {
    type Value = Vec<Step>;

    fn current(&self) -> Vec<Step> {
        self.current.clone()
    }

    fn simplify(&mut self) -> bool {
        self.has_gained |= self.at > 0;
        // Fewer steps have fewer edits, so the place in the list would skip some.
        if self.current.len() < self.failing.len() {
            (self.at, self.has_gained) = (self.at.saturating_sub(2), true);
        }
        self.failing = self.current.clone();
        self.edits = edits(&self.failing);
        self.try_next()
    }

    fn complicate(&mut self) -> bool {
        self.at += 1;
        self.try_next()
    }
}

fn edits(story: &[Step]) -> Vec<Edit> {
    let (mut edits, count) = (Vec::new(), story.len());
    for size in
        std::iter::successors(Some(count / 2), |size| Some(size / 2)).take_while(|it| *it > 1)
    {
        edits.extend((0..count).step_by(size).map(|at| Edit::Remove(at..count.min(at + size))));
    }
    edits.extend((0..count).map(|at| Edit::Remove(at..at + 1)));
    edits.extend(story.iter().any(|step| step.tenant.is_some()).then_some(Edit::ForgetTenants));
    for (at, step) in story.iter().enumerate() {
        edits.extend(plainer(step).into_iter().map(|step| Edit::Replace(at, step)));
    }
    if count <= SHORT {
        edits.extend(
            (0..count)
                .flat_map(|second| (0..second).map(move |first| Edit::RemoveBoth(first, second))),
        );
    }
    edits
}

fn plainer(step: &Step) -> Vec<Step> {
    let with = |letter: &Letter| -> Vec<_> {
        let letter_with = |payload| Letter { message: letter.message.clone(), payload };
        smaller(&letter.payload).into_iter().map(letter_with).collect()
    };
    let actions: Vec<_> = match step.action {
        Action::Send(ref it) => with(it).into_iter().map(Action::Send).collect(),
        Action::Ask(ref it) => with(it).into_iter().map(Action::Ask).collect(),
        Action::Enqueue(ref it) => std::iter::once(Action::Send(it.clone()))
            .chain(with(it).into_iter().map(Action::Enqueue))
            .collect(),
        Action::Work { most, batch } => {
            vec![Action::Work { most, batch: 1 }, Action::Work { most: None, batch }]
        }
        Action::Answer { call, ending } => {
            vec![
                Action::Answer { call, ending: CallEnding::Done },
                Action::Answer { call: 0, ending },
            ]
        }
        Action::Wait { .. } => Vec::new(),
    };
    let calmer = [
        Step { mishap: None, ..step.clone() },
        Step { overlaps: false, ..step.clone() },
        Step { caller: None, ..step.clone() },
        Step { luck: 0, ..step.clone() },
    ];
    let others = actions.into_iter().map(|action| Step { action, ..step.clone() });
    calmer.into_iter().chain(others).filter(|it| it != step).collect()
}

/// The value with one part left out or made smaller. Most break its rules, and so do not fail.
fn smaller(value: &Json) -> Vec<Json> {
    match value {
        Json::Object(members) => {
            let without = members.keys().map(|name| {
                let mut fewer = members.clone();
                fewer.shift_remove(name);
                fewer
            });
            let changed = members.iter().flat_map(|(name, member)| {
                smaller(member).into_iter().map(|member| {
                    let mut changed = members.clone();
                    changed.insert(name.clone(), member);
                    changed
                })
            });
            without.chain(changed).map(Json::Object).collect()
        }
        Json::Array(items) if items.len() > 4 => {
            let (front, back) = items.split_at(items.len() / 2);
            vec![front.into(), back.into()]
        }
        Json::Array(items) => {
            let with =
                |at: usize, item: &[Json]| [&items[..at], item, &items[at + 1..]].concat().into();
            let without = (0..items.len()).map(|at| with(at, &[]));
            let changed = items.iter().enumerate().flat_map(|(at, item)| {
                smaller(item).into_iter().map(move |item| with(at, &[item]))
            });
            without.chain(changed).collect()
        }
        Json::Number(number) => {
            let whole = number.as_i128().unwrap_or(2);
            let nearer =
                [1, whole / 2].into_iter().filter(|it| (1..whole.abs()).contains(&it.abs()));
            nearer.map(|it| serde_json::Number::from_i128(it).into()).collect()
        }
        Json::String(text) if text.len() > 1 => vec!["1".into()],
        _ => Vec::new(),
    }
}
