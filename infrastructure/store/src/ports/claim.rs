//! Finds the commands that a worker should run next. It writes nothing.

use foldhash::HashSet;
use ladework_bus::ports::{Claim, Claimed, Lanes};

use super::envelope::{self, NAMES, NEXT};
use super::pauses::{PAUSING, UNPAUSED};
use crate::driver::{Read, list};
use crate::tenants::mark_of_subject;
use crate::{Cell, Database, Engine, Error, Row};

/// Whose commands to look for.
#[derive(Clone, Copy)]
pub(super) enum Among<'a> {
    All,
    /// So many of each of the tenants whose subjects begin with these marks.
    Tenants {
        marks: &'a [String],
        each: usize,
    },
}

impl Database {
    pub(super) async fn next_commands(
        &self,
        claim: &Claim,
        among: Among<'_>,
    ) -> Result<Vec<Claimed>, Error> {
        let count = |count: usize| i64::try_from(count).unwrap_or(i64::MAX).into();
        let mut parameters: Vec<Cell> = vec![
            claim.lanes.0.cast_signed().into(),
            list(&claim.in_hand),
            list(&claim.busy),
            count(claim.limit),
            count(claim.byte_limit),
        ];
        if let Among::Tenants { marks, each } = among {
            parameters[3] = count(each);
            parameters.push(list(marks));
        }
        let find = |also| {
            let read = Read::by_index(statements(self.engine(), among, also), parameters.clone());
            self.read(Read { enough_bytes: claim.byte_limit, ..read })
        };
        let mut found = find("true").await?;
        if found.iter().flatten().next().is_some_and(|row| row.get(NEXT + 4) == Ok(true)) {
            found = find(UNPAUSED).await?;
        }

        // Each list holds a prefix of each subject's commands, so the two together do as well.
        let mut lists = found.into_iter().map(|rows| rows.into_iter().map(claimed));
        let mut commands = lists.next().into_iter().flatten().collect::<Result<Vec<_>, _>>()?;
        let urgent: HashSet<_> = commands.iter().map(|command| command.position).collect();
        for command in lists.flatten() {
            let command = command?;
            if commands.len() < claim.limit && !urgent.contains(&command.position) {
                commands.push(command);
            }
        }
        Ok(commands)
    }
}

/// First the commands with a priority, each after the earlier ones of its subject, whatever their
/// priority. Then the oldest commands. Among tenants, only the oldest of each.
fn statements(engine: Engine, among: Among<'_>, also: &str) -> Vec<String> {
    let new = format!("position NOT IN ({})", engine.integers("$2"));
    let free = format!(
        "{new} AND ($1 >> ladework_lane(subject)) & 1 = 1
         AND subject NOT IN (SELECT value FROM {})
         AND subject NOT IN (SELECT subject FROM ladework_queue WHERE held_until > ladework_now())
         AND {also}",
        engine.texts("$3")
    );
    let columns = format!(
        "{NAMES}, position, ladework_lane(subject) AS lane, errors, suspicions, {PAUSING} AS pausing"
    );
    if let Among::Tenants { .. } = among {
        return vec![oldest_of_each(engine, &columns, &free)];
    }
    // The sum keeps PostgreSQL from taking the index on the position for this.
    let earlier = engine.pick("position <= last", "position + 0 <= last");
    let earlier = format!("{} AND {earlier}", engine.looked_up("subject", "wanted"));
    let urgent = format!(
        "SELECT {columns}, urgency
         FROM (SELECT subject AS wanted, max(position) AS last, max(priority) AS urgency
               FROM (SELECT subject, position, priority FROM ladework_queue
                     WHERE priority > 0 AND {free}
                     ORDER BY priority DESC, position LIMIT $4) AS marked
               GROUP BY subject) AS subjects
         CROSS JOIN ladework_queue
         WHERE {earlier} AND {new}
         ORDER BY urgency DESC, position LIMIT $4"
    );
    let oldest =
        format!("SELECT {columns} FROM ladework_queue WHERE {free} ORDER BY position LIMIT $4");
    match engine {
        // The driver stops stepping at the byte limit.
        Engine::Sqlite => vec![urgent, oldest],
        Engine::Postgres => {
            vec![within_bytes(&urgent, "urgency DESC, position"), within_bytes(&oldest, "position")]
        }
    }
}

fn oldest_of_each(engine: Engine, columns: &str, free: &str) -> String {
    let (mark, tenants) = (mark_of_subject(engine), engine.texts("$6"));
    // The range keeps PostgreSQL from walking the whole queue by position for a tenant with few.
    let (own, order) = engine.pick(
        (format!("{mark} = wanted"), "position".to_owned()),
        (format!("{mark} BETWEEN wanted AND wanted"), format!("{mark}, position")),
    );
    let oldest = format!(
        "SELECT position FROM ladework_queue WHERE {own} AND {free} ORDER BY {order} LIMIT $4"
    );
    let select = format!(
        "SELECT {columns}, turn FROM (SELECT key AS turn, value AS wanted FROM {tenants}) AS tenants
         CROSS JOIN ladework_queue WHERE {} ORDER BY turn, position",
        engine.among("position", &oldest)
    );
    engine.pick(select.clone(), within_bytes(&select, "turn, position"))
}

fn within_bytes(select: &str, order: &str) -> String {
    format!(
        "SELECT {NAMES}, position, lane, errors, suspicions, pausing
         FROM (SELECT *, sum(octet_length(payload)) OVER (ORDER BY {order} ROWS UNBOUNDED PRECEDING)
                         - octet_length(payload) AS bytes_before
               FROM ({select}) AS found) AS summed
         WHERE bytes_before < $5 ORDER BY {order}"
    )
}

fn claimed(mut row: Row) -> Result<Claimed, Error> {
    let (position, lane) = (row.take(NEXT)?, Lanes::only(row.take(NEXT + 1)?));
    let mut claimed = Claimed::new(position, lane, envelope::read(&mut row)?);
    claimed.errors = envelope::errors(row.take(NEXT + 2)?);
    claimed.suspicions = row.take(NEXT + 3)?;
    Ok(claimed)
}
