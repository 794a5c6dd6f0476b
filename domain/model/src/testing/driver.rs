//! Driving a status through random transitions, allowed or not.

use proptest::collection::vec;

use super::run;
use crate::{Reading, Status, Transition, Writing};

const LONGEST_WALK: usize = 64;

/// Drives a status from its start through random transitions, and holds each step to its table.
///
/// An allowed transition must reach the table's state. Any other must be refused, with an error
/// that lists what was allowed. A guarded transition must refuse to be taken without its guard,
/// and the walk then goes on as if the guard had agreed. Every state must be reachable, and its
/// stored name must read back.
///
/// # Panics
///
/// If a step disagrees with the table, naming the transitions that led there.
#[track_caller]
pub fn drive_status<S: Status>() {
    let machine = S::machine();
    let (name, rows) = (machine.name(), machine.transitions());
    let Some(start) = S::named(machine.start()) else {
        panic!("`{name}` has no state named {}, which its table starts at", machine.start())
    };

    let mut reached = vec![machine.start()];
    for _ in machine.states() {
        let next: Vec<_> =
            reached.iter().flat_map(|it| machine.leaving(it)).map(|it| it.to).collect();
        reached.extend(next);
        reached.sort_unstable();
        reached.dedup();
    }
    for state in S::STATES {
        assert!(reached.contains(&state.name()), "no transitions of `{name}` lead to {state:?}");
        let stored = Writing::stored().tree(state).unwrap_or_default();
        assert!(
            stored == state.name()
                && Reading::stored().from(&stored) == Ok(*state)
                && S::named(state.name()) == Some(*state),
            "{state:?} of `{name}` is stored as {stored}, which does not read back as its name",
        );
    }
    if rows.is_empty() {
        return;
    }

    run(&vec(0..rows.len(), 0..=LONGEST_WALK), |walk| {
        let (mut state, mut taken) = (start, Vec::new());
        for row in walk.into_iter().map(|index| &rows[index]) {
            taken.push(row.name);
            state = step(state, row).map_err(|why| format!("`{name}` after {taken:?}: {why}"))?;
        }
        Ok(())
    });
}

fn step<S: Status>(state: S, row: &Transition) -> Result<S, String> {
    let leaving: Vec<_> = S::machine().leaving(state.name()).map(|it| it.name).collect();
    if state.allowed_transitions() != leaving || state.is_final() != leaving.is_empty() {
        return Err(format!("{state:?} does not say that it allows just {leaving:?}"));
    }
    let target = S::named(row.to).ok_or_else(|| format!("no state is named {}", row.to))?;
    let allowed = leaving.contains(&row.name);
    match state.apply(row.name) {
        Ok(next) if allowed && !S::machine().asks_guard(row) && next == target => Ok(next),
        Ok(next) => Err(format!("{state:?} moved to {next:?}, which the table does not allow")),
        Err(error) if allowed && !S::machine().asks_guard(row) => {
            Err(format!("it was refused: {error}"))
        }
        Err(error) if error.state() != state || error.allowed() != leaving => {
            Err(format!("the refusal is not about {state:?}: {error}"))
        }
        Err(_) => Ok(if allowed { target } else { state }),
    }
}
