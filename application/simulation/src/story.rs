//! A story is a list of steps. It holds every choice, so playing it needs no generator.

use std::fmt;

use ladework_bus::{Caller, Json, Subject};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Step {
    /// Rises through a story. The step's time and ids follow from it, so they stay as they are when
    /// other steps are taken out.
    pub(crate) number: u16,
    pub(crate) action: Action,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) tenant: Option<String>,
    /// As [`Caller::stored`] gives it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) caller: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) mishap: Option<Mishap>,
    /// Whether it runs at the same time as the step before.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) overlaps: bool,
    /// Decides who goes first wherever that is open. With 0 it is first come, first served.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) luck: u32,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Action {
    Send(Letter),
    Enqueue(Letter),
    Ask(Letter),
    /// A worker runs `most` commands, or all. With a batch of 1 it keeps to the step's tenant.
    Work {
        most: Option<usize>,
        batch: usize,
    },
    /// One of the tenant's open calls ends, counted from the oldest and round again.
    Answer {
        call: usize,
        ending: CallEnding,
    },
    Wait {
        seconds: u32,
    },
}

/// A message, with its payload in stored form.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Letter {
    pub(crate) message: String,
    pub(crate) payload: Json,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum CallEnding {
    Done,
    Refused,
    /// Unknown, and the service never heard of it.
    RequestLost,
    /// Unknown, and the service did it.
    ReplyLost,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Mishap {
    /// A command or a call is delivered twice, under one key.
    Duplicate,
    CrashBeforeCommit,
    CrashAfterCommit,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Step {
    pub(crate) fn new(number: u16, action: Action, tenant: Option<String>) -> Self {
        Self { number, action, tenant, caller: None, mishap: None, overlaps: false, luck: 0 }
    }

    pub(crate) fn sender(&self) -> Caller {
        if self.caller.is_none() && self.tenant.is_none() {
            return Caller::default();
        }
        let within = Subject::from(":").within(self.tenant.as_deref());
        Caller::from_stored(self.caller.as_deref(), &within)
    }

    pub(crate) fn letter(&self) -> Option<&Letter> {
        match &self.action {
            Action::Send(letter) | Action::Enqueue(letter) | Action::Ask(letter) => Some(letter),
            _ => None,
        }
    }

    /// Whether it has one outcome, whatever the timing.
    pub(crate) fn is_calm(&self) -> bool {
        !self.overlaps
            && matches!(self.mishap, None | Some(Mishap::Duplicate))
            && !matches!(self.action, Action::Work { batch: 2.., .. })
    }

    pub(crate) fn can_overlap(&self) -> bool {
        !matches!(self.action, Action::Answer { .. } | Action::Wait { .. })
    }
}

/// The steps in groups that run at the same time.
pub(crate) fn scenes(story: &[Step]) -> impl Iterator<Item = &[Step]> {
    story.chunk_by(|one, next| next.overlaps && one.can_overlap() && next.can_overlap())
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.overlaps {
            f.write_str("at the same time, ")?;
        }
        match (&self.caller, &self.tenant) {
            (Some(_), _) => write!(f, "as {}, ", self.sender())?,
            (None, Some(tenant)) => write!(f, "in {tenant}, ")?,
            (None, None) => {}
        }
        match &self.action {
            Action::Send(it) => write!(f, "send {} {}", it.message, it.payload)?,
            Action::Enqueue(it) => write!(f, "enqueue {} {}", it.message, it.payload)?,
            Action::Ask(it) => write!(f, "ask {} {}", it.message, it.payload)?,
            Action::Work { most, batch } => {
                match most {
                    None => f.write_str("a worker drains the queue")?,
                    Some(most) => write!(f, "a worker runs {most} from the queue")?,
                }
                if *batch > 1 {
                    write!(f, ", up to {batch} at once")?;
                }
            }
            Action::Answer { ending, .. } => f.write_str(match ending {
                CallEnding::Done => "a call gets through",
                CallEnding::Refused => "a call is refused",
                CallEnding::RequestLost => "a call is lost on its way",
                CallEnding::ReplyLost => "a call gets through, and its reply is lost",
            })?,
            Action::Wait { seconds } => match seconds {
                ..7200 => write!(f, "{seconds} s pass")?,
                7200..172_800 => write!(f, "{} hours pass", (seconds + 1800) / 3600)?,
                _ => write!(f, "{} days pass", (seconds + 43_200) / 86_400)?,
            },
        }
        f.write_str(match self.mishap {
            None => "",
            Some(Mishap::Duplicate) => ", twice under one key",
            Some(Mishap::CrashBeforeCommit) => ", with a crash before the commit",
            Some(Mishap::CrashAfterCommit) => ", with a crash after the commit",
        })
    }
}
