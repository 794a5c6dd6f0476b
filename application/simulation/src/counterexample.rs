//! The story that broke a check, for people and for files.

use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use ladework_bus::testing::stage::as_input;
use serde_json::json;

use crate::judge::{Failure, Judge, Play};
use crate::rig::pretend;
use crate::story::{Action, CallEnding, Step};
use crate::{Check, regressions};

const LONGEST_LINE: usize = 600;
const LINES_A_STEP: usize = 12;
const MOST_STEPS_SHOWN: usize = 60;

/// The shortest story that was found to break a check. It prints as that story.
pub struct Counterexample {
    failure: Box<Failure>,
    origin: Origin,
    commands: Option<String>,
}

pub(crate) enum Origin {
    Seed(u64),
    /// With this seed, and not when it was played again.
    Once(u64),
    Regression(PathBuf),
}

impl Counterexample {
    pub(crate) fn new(judge: &Judge, failure: Box<Failure>, origin: Origin) -> Self {
        Self { commands: as_commands(judge, &failure), failure, origin }
    }

    /// What it breaks.
    pub fn check(&self) -> Check {
        self.failure.broken.check
    }

    /// How many steps it has.
    pub fn steps(&self) -> usize {
        self.failure.steps.len()
    }

    /// The story as JSON Lines for a worker, if enqueueing its commands is enough to break the check.
    pub fn commands(&self) -> Option<&str> {
        self.commands.as_deref()
    }

    /// Writes the story into a folder of [regressions](crate::Simulation::regressions), with its
    /// [commands](Self::commands) beside it. Returns the files.
    pub fn save(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let story = regressions::save(folder, &self.failure)?;
        let Some(commands) = &self.commands else { return Ok(vec![story]) };
        let file = story.with_extension("jsonl");
        fs::write(&file, commands)?;
        Ok(vec![story, file])
    }

    pub(crate) fn is_regression(&self) -> bool {
        matches!(self.origin, Origin::Regression(_))
    }
}

/// A file has no way to say when a worker runs, so the story is played as the file would have it:
/// every command is enqueued first, and the queries come last.
fn as_commands(judge: &Judge, failure: &Failure) -> Option<String> {
    let needs_a_fault = |step: &Step| match step.action {
        Action::Wait { .. } => true,
        Action::Answer { ending, .. } if ending != CallEnding::Done => true,
        _ => step.overlaps || step.mishap.is_some(),
    };
    if failure.steps.iter().any(needs_a_fault) {
        return None;
    }
    let (mut play, mut file, mut queued, mut asked) =
        (Play::new(judge), String::new(), vec![], vec![]);
    for step in &failure.steps {
        let (Action::Send(letter) | Action::Enqueue(letter)) = &step.action else {
            asked.extend(step.letter().map(|_| step.clone()));
            continue;
        };
        let enqueued = Step::new(step.number, Action::Enqueue(letter.clone()), step.tenant.clone());
        play.scene(std::slice::from_ref(&enqueued)).ok()?;
        let _pretence = pretend(play.now(), step, 0);
        let payload = as_input(&play.bus(), &letter.message, &letter.payload.to_string())?;
        let tenant = step.tenant.as_ref().map(|it| format!(r#", "tenant": {}"#, json!(it)));
        let (name, tenant) = (json!(letter.message), tenant.unwrap_or_default());
        file = format!("{file}{{\"command\": {name}, \"payload\": {payload}{tenant}}}\n");
        queued.push(enqueued);
    }
    let mut tenants: Vec<_> = queued.iter().map(|step| step.tenant.clone()).collect();
    tenants.dedup();
    let drains =
        tenants.into_iter().map(|it| Step::new(0, Action::Work { most: None, batch: 1 }, it));
    let after = drains.chain(asked).zip(play.next_number()..);
    queued.extend(after.map(|(step, number)| Step { number, ..step }));
    let again = judge.judge(&queued).err()?;
    let is_same =
        again.broken.check == failure.broken.check && !again.steps.iter().any(needs_a_fault);
    (is_same && !file.is_empty()).then_some(file)
}

/// Generated text may be long, and may hold what a terminal would obey.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars().take(LONGEST_LINE) {
        if c.is_control() { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    if text.chars().nth(LONGEST_LINE).is_some() { shown + "…" } else { shown }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Failure { broken, steps, told } = &*self.failure;
        write!(f, "\"{}\" is broken by this story", broken.check)?;
        match &self.origin {
            Origin::Seed(seed) => writeln!(f, " (seed {seed}):\n")?,
            Origin::Once(seed) => {
                writeln!(f, " (seed {seed}), though not when it is played again:\n")?;
            }
            Origin::Regression(file) => writeln!(f, " from {}:\n", file.display())?,
        }
        for (number, (step, told)) in (1..).zip(steps.iter().zip(told)).take(MOST_STEPS_SHOWN) {
            writeln!(f, "{number:>3}. {}", printable(&step.to_string()))?;
            for line in told.lines.iter().take(LINES_A_STEP) {
                writeln!(f, "       {}", printable(line))?;
            }
            if let Some(more @ 1..) = told.lines.len().checked_sub(LINES_A_STEP) {
                writeln!(f, "       and {more} more")?;
            }
        }
        if let Some(more @ 1..) = steps.len().checked_sub(MOST_STEPS_SHOWN) {
            writeln!(f, "     and {more} more steps")?;
        }
        broken.detail.lines().try_for_each(|line| write!(f, "\n{}", printable(line)))
    }
}

/// As it is displayed, so that `unwrap` tells the story.
impl fmt::Debug for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Counterexample {}
