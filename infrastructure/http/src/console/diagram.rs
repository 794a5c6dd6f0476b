//! Status machines as pictures.
//!
//! The states stand in one row. A move to the next state is a straight arrow, a move further on
//! passes above the row and a move back passes below it, so no arrow ever crosses a state.

use askama::Template;
use ladework_model::Machine;

use super::frame::{Frame, Page, render};

const STATE_HEIGHT: usize = 40;
const LANE: usize = 30;
const MARGIN: usize = 36;
/// The width of a character of the monospace labels, rounded up.
const CHARACTER: usize = 8;
/// How far an arrow bends into its lane.
const BEND: usize = 10;

#[derive(Template)]
#[template(path = "statuses.html")]
struct Statuses {
    frame: Frame,
    diagrams: Vec<Diagram>,
}

pub(super) async fn show(frame: Frame) -> Page {
    let diagrams = frame.site.operated.machines().iter().copied().map(Diagram::of).collect();
    render(&Statuses { frame, diagrams })
}

struct Diagram {
    machine: &'static Machine,
    width: usize,
    height: usize,
    /// The top of the row.
    top: usize,
    states: Vec<State>,
    arrows: Vec<Arrow>,
}

struct State {
    name: &'static str,
    x: usize,
    width: usize,
    is_final: bool,
}

struct Arrow {
    path: String,
    label: String,
    label_at: (usize, usize),
}

/// All the transitions from one place in the row to another.
struct Move {
    from: usize,
    to: usize,
    label: String,
    /// How far from the row it passes. A straight arrow has 0.
    lane: usize,
}

impl Move {
    fn is_above(&self) -> bool {
        self.to > self.from
    }

    fn ends(&self) -> (usize, usize) {
        (self.from.min(self.to), self.from.max(self.to))
    }
}

impl Diagram {
    fn of(machine: &'static Machine) -> Self {
        let row = row(machine);
        let moves = moves(machine, &row);
        let lanes = |above| {
            let side = moves.iter().filter(|it| it.is_above() == above);
            side.map(|it| it.lane).max().unwrap_or_default()
        };
        let (mut states, mut x) = (Vec::new(), MARGIN);
        for (place, name) in row.into_iter().enumerate() {
            let width = name.chars().count().max(7) * CHARACTER + 40;
            states.push(State { name, x, width, is_final: machine.leaving(name).next().is_none() });
            let onward = moves.iter().find(|it| (it.from, it.to) == (place, place + 1));
            x += width + onward.map_or(0, |it| it.label.chars().count()) * CHARACTER + MARGIN;
        }
        let top = (lanes(true) + 1) * LANE;
        let height = top + STATE_HEIGHT + lanes(false) * LANE + LANE / 2;
        let arrows = moves.iter().map(|it| arrow(it, &moves, &states, top)).collect();
        Self { machine, width: x, height, top, states, arrows }
    }
}

/// The states in an order in which only the moves that close a circle point back.
fn row(machine: &Machine) -> Vec<&'static str> {
    fn visit(
        machine: &Machine,
        state: &'static str,
        seen: &mut Vec<&'static str>,
        left: &mut Vec<&'static str>,
    ) {
        if !seen.contains(&state) {
            seen.push(state);
            // The last is visited first, so that the first in the table ends up nearest.
            for transition in machine.leaving(state).collect::<Vec<_>>().into_iter().rev() {
                visit(machine, transition.to, seen, left);
            }
            left.push(state);
        }
    }
    let (mut seen, mut row) = (Vec::new(), Vec::new());
    visit(machine, machine.start(), &mut seen, &mut row);
    row.reverse();
    row
}

fn moves(machine: &Machine, row: &[&str]) -> Vec<Move> {
    let mut moves = Vec::new();
    for (from, source) in row.iter().enumerate() {
        for (to, target) in row.iter().enumerate() {
            let names = machine.leaving(source).filter(|it| it.to == *target).map(|it| it.name);
            let label = names.collect::<Vec<_>>().join(", ");
            if !label.is_empty() {
                moves.push(Move { from, to, label, lane: 0 });
            }
        }
    }
    // Short moves first, so that each passes outside those that it spans.
    moves.sort_by_key(|it| it.from.abs_diff(it.to));
    let mut placed: Vec<Move> = Vec::new();
    for mut next in moves {
        let (start, end) = next.ends();
        let in_the_way = placed.iter().filter(|other| {
            other.is_above() == next.is_above() && other.ends().0 <= end && start <= other.ends().1
        });
        if next.to != next.from + 1 {
            next.lane = in_the_way.map(|other| other.lane).max().unwrap_or_default() + 1;
        }
        placed.push(next);
    }
    placed
}

fn arrow(it: &Move, moves: &[Move], states: &[State], top: usize) -> Arrow {
    let (source, target, label) = (&states[it.from], &states[it.to], it.label.clone());
    if it.lane == 0 {
        let (start, end, y) = (source.x + source.width, target.x, top + STATE_HEIGHT / 2);
        let label_at = (start.midpoint(end) - 3, y - 8);
        return Arrow { path: format!("M{start} {y}H{end}"), label, label_at };
    }
    // Arrows that meet a state on one side are spread along it, with the outermost in the middle.
    let port = |place: usize, heads_right: bool| {
        let inner = moves.iter().filter(|other| {
            let end = if heads_right { other.ends().0 } else { other.ends().1 };
            other.is_above() == it.is_above() && end == place && other.lane > it.lane
        });
        let State { x, width, .. } = states[place];
        let aside = (10 + 12 * inner.count()).min(width / 2 - BEND);
        if heads_right { x + width / 2 + aside } else { x + width / 2 - aside }
    };
    let (start, end) = (port(it.from, it.is_above()), port(it.to, !it.is_above()));
    let (edge, lane, bend) = if it.is_above() {
        (top, top - it.lane * LANE, top - it.lane * LANE + BEND)
    } else {
        let bottom = top + STATE_HEIGHT;
        (bottom, bottom + it.lane * LANE, bottom + it.lane * LANE - BEND)
    };
    let (out, back) =
        if start < end { (start + BEND, end - BEND) } else { (start - BEND, end + BEND) };
    let path = format!(
        "M{start} {edge}V{bend}Q{start} {lane} {out} {lane}H{back}Q{end} {lane} {end} {bend}V{edge}"
    );
    let label_y = if it.is_above() { lane - 6 } else { lane + 13 };
    Arrow { path, label, label_at: (start.midpoint(end), label_y) }
}

#[cfg(test)]
mod tests {
    use ladework_model::Transition;

    use super::*;

    static TICKET: Machine = Machine::new(
        "Ticket",
        "new",
        &["new", "dropped", "open", "solved"],
        &[
            Transition::new("take", &["new"], "open", None),
            Transition::new("solve", &["open"], "solved", None),
            Transition::new("reopen", &["solved"], "open", None),
            Transition::new("note", &["open"], "open", None),
            Transition::new("drop", &["new", "open"], "dropped", None),
        ],
    );

    #[test]
    fn the_main_path_is_straight_and_other_moves_get_lanes_of_their_own() {
        let row = row(&TICKET);
        assert_eq!(row, ["new", "open", "solved", "dropped"]);
        let moves = moves(&TICKET, &row);
        let lanes: Vec<_> = moves.iter().map(|it| (&*it.label, it.is_above(), it.lane)).collect();
        let expected = [
            ("note", false, 1),
            ("take", true, 0),
            ("solve", true, 0),
            ("reopen", false, 2),
            ("drop", true, 1),
            ("drop", true, 2),
        ];
        assert_eq!(lanes, expected);
        assert_eq!(Diagram::of(&TICKET).arrows.len(), expected.len());
    }
}
