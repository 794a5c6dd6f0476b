//! `queue tree`: all that one request started.

use serde::Serialize;
use uuid::Uuid;

use super::record::{HEADINGS, Shown};
use super::{Books, unknown_id};
use crate::console::{print, print_json, table};
use crate::exit::{Exit, Result};

#[derive(Serialize)]
struct Branch {
    depth: usize,
    /// `command`, `timer` or `call`.
    kind: &'static str,
    #[serde(flatten)]
    shown: Shown,
}

pub(super) async fn tree(bus: &Books, id: Uuid, json: bool) -> Result {
    let records = bus.ledger.tree(id).await?;
    if records.is_empty() {
        return unknown_id(id, json);
    }
    let branches = records.iter().map(|(depth, record)| {
        let kind = match record.envelope.timer() {
            _ if bus.dispatcher.is_call(&record.envelope.name) => "call",
            Some(_) => "timer",
            None => "command",
        };
        Branch { depth: *depth, kind, shown: Shown::in_brief(record) }
    });
    if json {
        print_json(&serde_json::json!({"commands": branches.collect::<Vec<_>>()}))?;
        return Ok(Exit::Success);
    }
    let rows = branches.map(|Branch { depth, kind, shown }| {
        let [id, state, name, subject, time, reason] = shown.row(&bus.dispatcher);
        let kind = if kind == "command" { String::new() } else { format!(" ({kind})") };
        // A long process would otherwise run off to the right.
        [id, state, format!("{}{name}{kind}", "  ".repeat(depth.min(12))), subject, time, reason]
    });
    print(table(&[HEADINGS.map(String::from)].into_iter().chain(rows).collect::<Vec<_>>()))?;
    Ok(Exit::Success)
}
