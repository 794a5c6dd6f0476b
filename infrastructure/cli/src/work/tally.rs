//! Keeps count while a worker runs, and gives an account at the end.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use ladework_bus::ports::{Ending, Receipt};
use ladework_worker::{Report, Summary};
use serde::Serialize;
use uuid::Uuid;

use crate::console::count;
use crate::feed::Fed;

/// How many rejections, and how many deaths, are named one by one. The ledger has the rest.
const LISTED: usize = 1000;

#[derive(Default)]
pub(super) struct Tally {
    done: AtomicU64,
    setbacks: Mutex<Setbacks>,
}

#[derive(Default, Clone, Serialize)]
struct Setbacks {
    #[serde(skip)]
    rejected: u64,
    #[serde(skip)]
    dead: u64,
    rejected_by_code: BTreeMap<String, u64>,
    rejections: Vec<Setback>,
    deaths: Vec<Setback>,
}

#[derive(Clone, Serialize)]
struct Setback {
    id: Uuid,
    command: String,
    subject: String,
    code: String,
    detail: String,
}

impl Tally {
    pub(super) fn note(&self, report: Report<'_>) {
        let Report::Ended(receipt) = report else { return };
        match &receipt.ending {
            Ending::Done(_) => {
                self.done.fetch_add(1, Relaxed);
            }
            Ending::Rejected(problem) => {
                let mut setbacks = self.setbacks();
                setbacks.rejected += 1;
                *setbacks.rejected_by_code.entry(problem.code().to_owned()).or_default() += 1;
                list(&mut setbacks.rejections, receipt, problem.code(), problem.detail());
            }
            Ending::Dead => {
                let mut setbacks = self.setbacks();
                setbacks.dead += 1;
                let last_error = receipt.errors.last().map_or("", String::as_str);
                list(&mut setbacks.deaths, receipt, "dead", last_error);
            }
        }
    }

    pub(super) fn ended(&self) -> u64 {
        let setbacks = self.setbacks();
        self.done.load(Relaxed) + setbacks.rejected + setbacks.dead
    }

    pub(super) fn so_far(&self) -> String {
        let Setbacks { rejected, dead, .. } = *self.setbacks();
        format!("{} done, {rejected} rejected, {dead} dead", self.done.load(Relaxed))
    }

    fn setbacks(&self) -> MutexGuard<'_, Setbacks> {
        self.setbacks.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn list(listed: &mut Vec<Setback>, Receipt { envelope, .. }: &Receipt, code: &str, detail: &str) {
    if listed.len() < LISTED {
        let (command, subject) = (envelope.name.to_string(), envelope.subject.to_string());
        let (code, detail) = (code.to_owned(), detail.to_owned());
        listed.push(Setback { id: envelope.id, command, subject, code, detail });
    }
}

/// The summary of one run.
#[derive(Serialize)]
pub(super) struct Account {
    done: u64,
    rejected: u64,
    dead: u64,
    #[serde(flatten)]
    fed: Fed,
    retried: u64,
    unknown: u64,
    seconds: f64,
    #[serde(flatten)]
    setbacks: Setbacks,
}

impl Account {
    pub(super) fn new(summary: Summary, fed: Fed, tally: &Tally, elapsed: Duration) -> Self {
        let Summary { done, rejected, dead, retried, unknown, .. } = summary;
        let mut setbacks = tally.setbacks().clone();
        // Subjects finish in any order. Ids follow the order of the file.
        setbacks.rejections.sort_by_key(|setback| setback.id);
        setbacks.deaths.sort_by_key(|setback| setback.id);
        let seconds = (elapsed.as_secs_f64() * 1000.0).round() / 1000.0;
        Self { done, rejected, dead, fed, retried, unknown, seconds, setbacks }
    }

    /// Whether something that was asked for never got an answer from its handler.
    pub(super) fn has_losses(&self) -> bool {
        self.dead > 0 || self.fed.invalid > 0
    }

    /// The counts come last, where a long list leaves them in view.
    pub(super) fn lines(&self, program: &str, with_files: bool) -> Vec<String> {
        let Self { done, rejected, dead, retried, unknown, seconds, setbacks, fed } = self;
        let mut lines = Vec::from_iter(with_files.then(|| fed.sentence()));
        for (state, heading, total, listed) in [
            ("rejected", "Rejected:", rejected, &setbacks.rejections),
            ("dead", "Dead:", dead, &setbacks.deaths),
        ] {
            lines.extend((*total > 0).then(|| heading.to_owned()));
            lines.extend(listed.iter().map(|Setback { id, command, subject, code, detail }| {
                let mark = if state == "dead" { id.to_string() } else { code.clone() };
                format!("  {command} {subject}: {detail} ({mark})")
            }));
            let more = total.saturating_sub(listed.len() as u64);
            if more > 0 {
                lines
                    .push(format!("  and {more} more: see `{program} queue list --state {state}`"));
            }
        }
        if *rejected > LISTED as u64 {
            let codes = setbacks.rejected_by_code.iter().map(|(code, n)| format!("{n} {code}"));
            lines.push(format!("Rejections by reason: {}.", codes.collect::<Vec<_>>().join(", ")));
        }
        if *dead > 0 {
            lines.push(format!("`{program} queue retry ID` runs a dead command again."));
        }
        if *unknown > 0 {
            lines.push(format!("Left for a newer worker: {}.", count(*unknown, "command")));
        }
        let retried =
            (*retried > 0).then(|| format!(", after {}", count(*retried, "failed attempt")));
        let retried = retried.unwrap_or_default();
        lines.push(format!(
            "{done} done, {rejected} rejected, {dead} dead in {seconds:.2} s{retried}."
        ));
        lines
    }
}
