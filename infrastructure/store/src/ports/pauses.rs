//! Pausing commands by name.

use ladework_bus::ports::Pause;
use ladework_bus::{Failure, Outcome};

use crate::{Database, Error};

/// The name that stands for every command.
const ALL: &str = "*";

/// Whether anything is paused. It is asked first, since [`UNPAUSED`] costs a look-up for each row.
pub(super) const PAUSING: &str = "EXISTS (SELECT 1 FROM ladework_pauses)";

/// For a row of `ladework_queue`: neither it nor an earlier command of its subject is paused.
pub(super) const UNPAUSED: &str = "
    NOT EXISTS (SELECT 1 FROM ladework_pauses WHERE command = '*')
    AND command NOT IN (SELECT command FROM ladework_pauses)
    AND (SELECT 1 FROM ladework_queue AS earlier
         WHERE earlier.subject = ladework_queue.subject
           AND earlier.position + 0 < ladework_queue.position
           AND earlier.command IN (SELECT command FROM ladework_pauses) LIMIT 1) IS NULL";

/// How many pending commands are paused, and do not count as retrying or unknown.
pub(super) const PAUSED: &str = "
    CASE WHEN EXISTS (SELECT 1 FROM ladework_pauses) THEN
        (SELECT count(*) FROM ladework_queue WHERE held_until IS NULL
         AND (command IN (SELECT command FROM ladework_pauses)
              OR EXISTS (SELECT 1 FROM ladework_pauses WHERE command = '*')))
    ELSE 0 END";

impl Database {
    pub(super) async fn pauses(&self) -> Result<Vec<Pause>, Error> {
        let rows = self.query("SELECT command, since FROM ladework_pauses ORDER BY 1", &[]).await?;
        let pauses = rows.iter().map(|row| {
            Ok(Pause::new(Some(row.get::<String>(0)?).filter(|name| name != ALL), row.get(1)?))
        });
        pauses.collect()
    }

    pub(super) async fn add_pause(&self, command: Option<&str>) -> Result<(), Error> {
        let name = [command.unwrap_or(ALL).into()];
        let add = "INSERT INTO ladework_pauses VALUES ($1, ladework_now()) ON CONFLICT DO NOTHING";
        self.execute(add, &name).await?;
        // Workers may have such commands in hand. Without their leases they commit none of them,
        // and claim anew.
        let dismiss = "DELETE FROM ladework_workers
                       WHERE EXISTS (SELECT 1 FROM ladework_queue WHERE command = $1 OR $1 = '*')";
        let mut transaction = self.begin().await?;
        transaction.take_turn("roster").await?;
        transaction.execute(dismiss, &name).await?;
        transaction.commit().await
    }

    pub(super) async fn lift_pause(&self, command: Option<&str>) -> Outcome<()> {
        let lift = "DELETE FROM ladework_pauses WHERE command = $1 OR $1 = '*'";
        let mut transaction = self.begin().await?;
        transaction.execute(lift, &[command.unwrap_or(ALL).into()]).await?;
        let all = "SELECT 1 FROM ladework_pauses WHERE command = '*'";
        if !transaction.query(all, &[]).await?.is_empty() {
            let detail = "every command is paused, so one cannot be resumed alone; resume them all";
            return Err(Failure::rejected("paused", detail));
        }
        transaction.announce().await?;
        Ok(transaction.commit().await?)
    }
}
