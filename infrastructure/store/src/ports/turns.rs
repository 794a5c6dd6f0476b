//! Lets tenants take turns at most of each claim, so that none waits for another's backlog.

use std::sync::{Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;
use ladework_bus::ports::{Claim, Claimed};

use super::claim::Among;
use crate::tenants::mark_of_subject;
use crate::{Database, Error};

/// More would scatter a commit's rows over more pages, and fewer would make a round longer.
const TENANTS_PER_READ: usize = 8;
/// A part of each claim goes by priority and age alone. It is small, since it can be of every tenant.
const UNSHARED: usize = 16;
/// Tenants that have fewer commands each are not worth a further read.
const BACKLOG: usize = 4;

/// For each set of lanes, by its first, the mark of the tenant whose turn is next.
#[derive(Default)]
pub(crate) struct Turns(Mutex<HashMap<u32, String>>);

impl Turns {
    fn next(&self) -> MutexGuard<'_, HashMap<u32, String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Database {
    /// The oldest commands of the next few tenants, and then what a claim brings without tenants.
    pub(super) async fn claim_in_turns(&self, mut claim: Claim) -> Result<Vec<Claimed>, Error> {
        let share = (claim.limit - claim.limit.div_ceil(UNSHARED)).max(1);
        let (mut commands, mut served) = (Vec::new(), Vec::new());
        loop {
            let left = share - commands.len();
            let most = TENANTS_PER_READ.min(left);
            let marks = self.next_tenants(&claim, most).await?;
            if marks.is_empty() || served.contains(&marks[0]) {
                break;
            }
            let among = Among::Tenants { marks: &marks, each: left / marks.len() };
            let found = self.next_commands(&claim, among).await?;
            let bytes: usize = found.iter().map(|command| command.envelope.payload.len()).sum();
            claim.in_hand.extend(found.iter().map(|command| command.position));
            claim.limit -= found.len();
            claim.byte_limit = claim.byte_limit.saturating_sub(bytes);

            let has_backlog = marks.len() == most && found.len() >= BACKLOG * most;
            let has_room = left - found.len() >= BACKLOG * TENANTS_PER_READ && claim.byte_limit > 0;
            commands.extend(found);
            served.extend(marks);
            if !(has_backlog && has_room) {
                break;
            }
        }
        if claim.limit > 0 && claim.byte_limit > 0 {
            commands.extend(self.next_commands(&claim, Among::All).await?);
        }
        Ok(commands)
    }

    /// Up to `most` of the tenants that have commands, going round. None, unless there are several.
    async fn next_tenants(&self, claim: &Claim, most: usize) -> Result<Vec<String>, Error> {
        let (lanes, mark) = (claim.lanes.0.trailing_zeros(), mark_of_subject(self.engine()));
        let from = self.0.turns.next().get(&lanes).cloned().unwrap_or_default();
        let first = |condition: &str| {
            format!(
                "(SELECT {mark} FROM ladework_queue WHERE {mark} {condition} ORDER BY 1 LIMIT 1)"
            )
        };
        let sql = format!(
            "WITH RECURSIVE found (met, step) AS (
                 SELECT coalesce({0}, {1}), 0 UNION ALL
                 SELECT coalesce({2}, {1}), step + 1 FROM found WHERE step < {most})
             SELECT met FROM found WHERE met IS NOT NULL ORDER BY step",
            first(">= $1"),
            first(">= ''"),
            first("> found.met"),
        );
        let mut marks = Vec::new();
        for row in self.look_up(sql, vec![from.into()]).await? {
            // SQL of a caller's own can put anything there. The rest of the claim finds it.
            marks.extend(row.get::<String>(0).ok().filter(|mark| !marks.contains(mark)));
        }
        if marks.len() < 2 {
            return Ok(Vec::new());
        }
        // If all have a turn, another goes first next time, as the byte limit may cut off the last.
        let next = marks.get(most).unwrap_or(&marks[1]).clone();
        self.0.turns.next().insert(lanes, next);
        marks.truncate(most);
        Ok(marks)
    }
}
