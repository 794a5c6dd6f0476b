//! The trigger that holds a status column to its table of transitions.

use std::collections::VecDeque;

use ladework_model::Machine;

use crate::cell::Engine;
use crate::driver::{literal, quoted};

pub(super) fn trigger(table: &str, column: &str, machine: &Machine, engine: Engine) -> String {
    let name = quoted(&format!("{table}_{column}_guard"));
    let subject = format!("{table}.{column} cannot change");
    let (table, column) = (quoted(table), quoted(column));
    let (old, new) = (format!("OLD.{column}"), format!("NEW.{column}"));

    let mut allowed = vec![format!("{old} = {new}")];
    for transition in machine.transitions() {
        let to = literal(transition.to);
        let moves = transition.from.iter();
        allowed.extend(moves.map(|from| format!("{old} = {} AND {new} = {to}", literal(from))));
    }
    let forbidden = format!("NOT (\n    {}\n)", allowed.join("\n    OR "));
    let event = format!("UPDATE OF {column} ON {table}\nFOR EACH ROW WHEN");
    match engine {
        // A message that is an expression would need SQLite 3.47 in every tool that opens the file.
        Engine::Sqlite => {
            let message = literal(&format!("{subject} in a way that {} forbids", machine.name()));
            format!(
                "CREATE TRIGGER {name} BEFORE {event} {forbidden}\n\
                 BEGIN SELECT RAISE(ABORT, {message}); END;\n"
            )
        }
        // A BEFORE trigger would lock every updated row first. This one is not even queued for a
        // change that is allowed.
        Engine::Postgres => {
            let subject = literal(&format!("{subject} from "));
            let message = format!("{subject} || {old} || ' to ' || {new}");
            format!(
                "CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $guard$\n\
                 BEGIN RAISE check_violation USING MESSAGE = {message}; END\n\
                 $guard$;\n\
                 CREATE TRIGGER {name} AFTER {event} ({forbidden})\n\
                 EXECUTE FUNCTION {name}();\n"
            )
        }
    }
}

/// The states on a shortest way from `from` to `to`, ending with `to`. Empty if one transition
/// gets there, and also if none do: that change is for the trigger to refuse.
pub(super) fn detour(machine: &Machine, from: &str, to: &str) -> Vec<&'static str> {
    if machine.leaving(from).any(|transition| transition.to == to) {
        return Vec::new();
    }
    let mut seen = vec![from];
    let mut ways = VecDeque::from([Vec::new()]);
    while let Some(way) = ways.pop_front() {
        for transition in machine.leaving(way.last().copied().unwrap_or(from)) {
            let longer = [&way[..], &[transition.to]].concat();
            if transition.to == to {
                return longer;
            }
            if !seen.contains(&transition.to) {
                seen.push(transition.to);
                ways.push_back(longer);
            }
        }
    }
    Vec::new()
}
