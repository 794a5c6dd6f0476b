//! Which worker runs which subjects.

use std::ops::{BitAnd, BitOr, Sub};

use serde::{Deserialize, Serialize};
use uuid::Uuid;

/// A set of the 64 lanes. The database hashes each subject to a lane, and a worker leases whole
/// lanes, so claiming a command writes nothing.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Lanes(pub u64);

impl Lanes {
    /// No lane.
    pub const NONE: Self = Self(0);
    /// Every lane.
    pub const ALL: Self = Self(u64::MAX);

    /// The one lane with this number, modulo 64.
    pub fn only(lane: u32) -> Self {
        Self(1 << (lane % u64::BITS))
    }

    /// How many lanes.
    pub fn count(self) -> u32 {
        self.0.count_ones()
    }

    /// Whether there is none.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The `count` lanes with the lowest numbers, or all if there are fewer.
    #[must_use]
    pub fn first(self, count: u32) -> Self {
        let rest = (0..count).fold(self.0, |lanes, _| lanes & lanes.wrapping_sub(1));
        Self(self.0 & !rest)
    }
}

impl BitOr for Lanes {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Lanes {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Lanes {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// A command's name, and the version of its stored form.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct CommandVersion(pub String, pub u32);

/// A worker in the roster.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// New for every start, and after a lost lease.
    pub id: Uuid,
    /// The lanes that it holds.
    pub lanes: Lanes,
    /// The newest version of each command that it can run.
    pub knows: Vec<CommandVersion>,
    /// Whether its lease has run out, by the database's clock.
    pub expired: bool,
    /// Whether another worker has seen that. From then on its commits are refused.
    pub revoked: bool,
}

impl Member {
    /// A worker with a standing lease and no lanes.
    pub fn new(id: Uuid, knows: Vec<CommandVersion>) -> Self {
        Self { id, lanes: Lanes::NONE, knows, expired: false, revoked: false }
    }

    /// Whether it can run this command.
    pub fn can_run(&self, CommandVersion(name, version): &CommandVersion) -> bool {
        self.knows.iter().any(|known| known.0 == *name && known.1 >= *version)
    }
}

/// Every worker, and the commands that are waiting for one that knows them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Roster {
    /// By rising id.
    pub members: Vec<Member>,
    /// Command types that a worker did not know, each with a lane that holds some.
    pub unknown: Vec<(CommandVersion, Lanes)>,
}
