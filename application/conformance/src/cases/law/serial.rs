//! The lockers again as plain data, and the search for an order that explains a game.

use std::collections::{BTreeMap, HashSet};

use super::lockers::{Act, Contents, Deed};

/// Each locker's contents, and the numbers of the commands in its events.
pub(super) type State = BTreeMap<String, (Contents, Vec<u32>)>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Ended {
    Done(u32),
    Rejected(String),
    Dead,
}

impl Ended {
    pub(super) fn kind(&self) -> &str {
        match self {
            Self::Done(_) => "done",
            Self::Rejected(code) => code,
            Self::Dead => "dead",
        }
    }
}

#[derive(Debug)]
pub(super) struct Played {
    pub(super) act: Act,
    pub(super) ended: Ended,
}

/// `played` is in the order of the queue, with each follow-up behind its cause.
pub(super) fn has_serial_order(played: &[Played], end: &State) -> bool {
    let (mut seen, mut open) = (HashSet::new(), vec![(0_u64, State::new())]);
    while let Some((ran, state)) = open.pop() {
        let is_waiting = |index: &usize| ran >> index & 1 == 0;
        if (0..played.len()).find(is_waiting).is_none() && state == *end {
            return true;
        }
        for index in (0..played.len()).filter(is_waiting) {
            let Played { act, ended } = &played[index];
            let is_behind = |earlier: usize| must_precede(&played[earlier].act, act);
            if (0..index).filter(is_waiting).any(is_behind) {
                continue;
            }
            let (outcome, next) = match run(act, state.clone()) {
                Ok(next) => (Ended::Done(next[&act.own().to_string()].0.0), next),
                Err(refused) => (refused, state.clone()),
            };
            let is_on_its_way = |(key, (_, events)): (&String, &(Contents, Vec<u32>))| {
                end.get(key).is_some_and(|(_, all)| all.starts_with(events))
            };
            let step = (ran | 1 << index, next);
            if outcome == *ended && step.1.iter().all(is_on_its_way) && seen.insert(step.clone()) {
                open.push(step);
            }
        }
    }
    false
}

/// A follow-up comes after its cause, and joins the queue behind all that was enqueued at the start.
fn must_precede(earlier: &Act, later: &Act) -> bool {
    let is_first_hand = |act: &Act| act.number().is_multiple_of(2);
    if is_first_hand(later) {
        is_first_hand(earlier) && earlier.own() == later.own()
    } else {
        earlier.number() + 1 == later.number()
            || is_first_hand(earlier) && earlier.own() == later.own()
    }
}

fn run(act: &Act, mut state: State) -> Result<State, Ended> {
    let (own_key, other_key, amount) =
        (act.own().to_string(), act.other().to_string(), act.amount());
    let rejected = |code: &str| Ended::Rejected(code.to_owned());
    let find =
        |key| state.get(key).map(|(contents, _)| contents.clone()).ok_or(rejected("not_found"));
    let (mut own, mut other) = match act.deed() {
        Deed::OpenUnless if find(&other_key).is_ok() => return Err(rejected("occupied")),
        Deed::Open | Deed::OpenUnless if find(&own_key).is_ok() => {
            return Err(rejected("already_exists"));
        }
        Deed::Open | Deed::OpenUnless => ((1, None, 0), None),
        Deed::Give | Deed::Swap | Deed::Copy => (find(&own_key)?, Some(find(&other_key)?)),
        _ => (find(&own_key)?, None),
    };
    match (act.deed(), &mut other) {
        (Deed::Put | Deed::Forward, _) => own.0 += amount,
        (Deed::Name, _) => own.1 = Some(act.name()),
        (Deed::Paint, _) if amount == 2 => return Err(Ended::Dead),
        (Deed::Paint, _) => own.2 = amount,
        (Deed::Copy, other) => own.0 = other.take().unwrap().0,
        (Deed::Swap, Some(other)) => std::mem::swap(&mut own.1, &mut other.1),
        (Deed::Give, Some(other)) => {
            (own.0, other.0) =
                (own.0.checked_sub(amount).ok_or(rejected("short"))?, other.0 + amount);
        }
        _ => {}
    }
    for (key, contents) in [(own_key, own)].into_iter().chain(other.map(|it| (other_key, it))) {
        let (stored, events) = state.entry(key).or_default();
        *stored = contents;
        events.push(act.number());
    }
    let names: Vec<_> = state.values().filter_map(|(contents, _)| contents.1.as_ref()).collect();
    let is_unique = names.iter().collect::<HashSet<_>>().len() == names.len();
    if is_unique { Ok(state) } else { Err(rejected("already_exists")) }
}

#[test]
fn no_order_explains_two_commands_that_each_found_the_other_absent() {
    use super::lockers::id;
    let open = |own, other, ended| Played {
        act: Act::new(2 * own, Deed::OpenUnless, id(0, own), id(0, other), 0),
        ended,
    };
    let opened = |nth: u32| (id(0, nth).to_string(), ((1, None, 0), vec![2 * nth]));
    let both = [open(0, 1, Ended::Done(1)), open(1, 0, Ended::Done(1))];
    assert!(!has_serial_order(&both, &[opened(0), opened(1)].into()));
    let second = [open(0, 1, Ended::Rejected("occupied".to_owned())), open(1, 0, Ended::Done(1))];
    assert!(has_serial_order(&second, &[opened(1)].into()));
}
