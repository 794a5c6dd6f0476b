//! Reads and writes the list of workers.

use ladework_bus::ports::{CommandVersion, Lanes, Member, Roster};
use uuid::Uuid;

use crate::driver::list;
use crate::{Error, Transaction};

pub(super) async fn read(transaction: &mut Transaction) -> Result<Roster, Error> {
    // What these workers have in hand is from before a failover or a restore.
    let outdated =
        "DELETE FROM ladework_workers WHERE history <> (SELECT mark FROM ladework_history)";
    transaction.execute(outdated, &[]).await?;
    let mut roster = Roster::default();
    let members = "SELECT id, knows, lanes, expires_at < ladework_now(), revoked
                   FROM ladework_workers ORDER BY id";
    for row in transaction.query(members, &[]).await? {
        let knows = serde_json::from_str(&row.get::<String>(1)?).unwrap_or_default();
        let mut member = Member::new(row.get(0)?, knows);
        member.lanes = Lanes(row.get::<i64>(2)?.cast_unsigned());
        (member.expired, member.revoked) = (row.get(3)?, row.get(4)?);
        roster.members.push(member);
    }
    let unknown = "SELECT DISTINCT command, version, ladework_lane(subject) FROM ladework_queue
                   WHERE held_until IS NOT NULL AND is_unknown";
    for row in transaction.query(unknown, &[]).await? {
        // A name or version that no program can have is nobody's to recognize.
        if let (Ok(name), Ok(version)) = (row.get(0), row.get(1)) {
            roster.unknown.push((CommandVersion(name, version), Lanes::only(row.get(2)?)));
        }
    }
    Ok(roster)
}

/// Writes what differs, and extends the lease of `worker` by so many microseconds.
pub(super) async fn write(
    transaction: &mut Transaction,
    before: &[Member],
    after: &[Member],
    worker: Uuid,
    lease: i64,
) -> Result<(), Error> {
    for gone in before.iter().filter(|old| after.iter().all(|new| new.id != old.id)) {
        transaction
            .execute("DELETE FROM ladework_workers WHERE id = $1", &[gone.id.into()])
            .await?;
    }
    for member in after {
        let (id, lanes) = (member.id.into(), member.lanes.0.cast_signed().into());
        if member.id == worker && !member.revoked {
            let renew =
                "INSERT INTO ladework_workers (id, lanes, knows, expires_at, revoked, history)
                         VALUES ($1, $2, $3, ladework_later($4), false,
                                 (SELECT mark FROM ladework_history)) ON CONFLICT (id)
                         DO UPDATE SET lanes = excluded.lanes, expires_at = excluded.expires_at";
            transaction.execute(renew, &[id, lanes, list(&member.knows), lease.into()]).await?;
        } else if !before.contains(member) {
            let revise = "UPDATE ladework_workers SET lanes = $2, revoked = $3 WHERE id = $1";
            transaction.execute(revise, &[id, lanes, member.revoked.into()]).await?;
        }
    }
    Ok(())
}
