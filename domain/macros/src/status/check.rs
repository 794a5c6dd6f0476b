//! What a status table must not do.

use syn::{Error, Ident, Result};

use super::table::Table;
use crate::parse::refuse_shared_names;

pub(super) fn check(table: &Table) -> Result<()> {
    refuse_shared_names(&table.states)?;
    if let Some(method) = repeated(table.rows.iter().map(|row| &row.method)) {
        let advice = format!(
            "the transition `{method}` is declared twice; rename one, or join them as \
             `{method}: First | Second => To`"
        );
        return Err(Error::new(method.span(), advice));
    }
    if let Some(state) = table.rows.iter().find_map(|row| repeated(row.from.iter())) {
        return Err(Error::new(state.span(), format!("`{state}` is listed twice; remove one")));
    }
    let reached = reachable(table);
    match table.states.iter().map(|state| &state.ident).find(|state| !reached.contains(state)) {
        Some(state) => {
            let start = &table.start;
            let advice = format!(
                "`{state}` cannot be reached from `{start}`; add a transition that leads to it, \
                 or remove it"
            );
            Err(Error::new(state.span(), advice))
        }
        None => Ok(()),
    }
}

fn repeated<'a>(mut names: impl Iterator<Item = &'a Ident>) -> Option<&'a Ident> {
    let mut seen = std::collections::HashSet::new();
    names.find(|name| !seen.insert(*name))
}

fn reachable(table: &Table) -> Vec<&Ident> {
    let mut reached = vec![&table.start];
    while let Some(row) = table.rows.iter().find(|row| {
        !reached.contains(&&row.to) && row.from.iter().any(|state| reached.contains(&state))
    }) {
        reached.push(&row.to);
    }
    reached
}
