//! Counts of commands, now and over time.

use std::time::Duration;

use chrono::{DateTime, Utc};
use ladework_bus::ports::{Stats, Throughput};

use super::books::Books;
use super::envelope::micros;
use super::pauses::PAUSED;
use super::queue::only;
use crate::Error;
use crate::driver::Read;

const MOST_STEPS: u32 = 10_000;

impl Books {
    pub(super) async fn count_commands(&self) -> Result<Stats, Error> {
        let sql = format!(
            "SELECT (SELECT count(*) FROM ladework_queue)
                 + (SELECT count(*) FROM ladework_scheduled WHERE run_at <= ladework_now()),
                   (SELECT count(*) FROM ladework_queue WHERE held_until IS NOT NULL AND NOT is_unknown),
                   (SELECT count(*) FROM ladework_queue WHERE held_until IS NOT NULL AND is_unknown),
                   (SELECT count(*) FROM ladework_scheduled WHERE run_at > ladework_now()),
                   (SELECT count(*) FROM ladework_finished WHERE outcome <> 'done' AND outcome = 'dead'),
                   (SELECT count(*) FROM ladework_workers WHERE expires_at > ladework_now()),
                   ladework_now(),
                   (SELECT coalesce(run_at, accepted_at) FROM ladework_queue ORDER BY position LIMIT 1),
                   (SELECT min(run_at) FROM ladework_scheduled WHERE run_at <= ladework_now()),
                   {PAUSED}, (SELECT count(*) FROM ladework_calls)"
        );
        let row = only(self.query(&sql, &[]).await?)?;
        let mut stats = Stats::default();
        (stats.pending, stats.retrying, stats.unknown) = (row.get(0)?, row.get(1)?, row.get(2)?);
        (stats.scheduled, stats.dead, stats.workers) = (row.get(3)?, row.get(4)?, row.get(5)?);
        (stats.paused, stats.pauses) = (row.get(9)?, self.database.pauses().await?);
        stats.calls = row.get(10)?;
        stats.pending += stats.calls;
        let now: DateTime<Utc> = row.get(6)?;
        let oldest =
            [7, 8].into_iter().filter_map(|index| row.get::<DateTime<Utc>>(index).ok()).min();
        stats.oldest_pending_seconds = oldest.map(|due| (now - due).as_seconds_f64().max(0.0));
        Ok(stats)
    }

    /// The depth is worked out from when commands fell due and ended, so nothing has to sample it.
    pub(super) async fn count_endings(
        &self,
        step: Duration,
        steps: u32,
    ) -> Result<Vec<Throughput>, Error> {
        let steps = i64::from(steps.min(MOST_STEPS));
        let step = micros(step.clamp(Duration::from_millis(1), Duration::from_hours(24)));
        let now: DateTime<Utc> = only(self.query("SELECT ladework_now()", &[]).await?)?.get(0)?;
        let start = (now.timestamp_micros() / step + 1 - steps) * step;
        let time = |micros| DateTime::from_timestamp_micros(micros).unwrap_or_default();

        let period = |column: &str| format!("(ladework_micros({column}) - {start}) / {step}");
        let (due, ended) = (period("coalesce(run_at, accepted_at)"), period("finished_at"));
        let sql = format!(
            "SELECT {due}, {ended}, outcome, count(*) FROM ladework_finished
             WHERE finished_at >= $1 GROUP BY 1, 2, 3
             UNION ALL
             SELECT {due}, {steps}, 'pending', count(*) FROM ladework_queue GROUP BY 1"
        );
        let read = Read { by_index: false, ..Read::by_index(vec![sql], vec![time(start).into()]) };

        let mut periods = vec![Throughput::default(); usize::try_from(steps).unwrap_or_default()];
        (0..)
            .zip(&mut periods)
            .for_each(|(index, period)| period.from = time(start + index * step));
        for row in self.read(read).await?.into_iter().flatten() {
            let index =
                |column| Ok::<_, Error>(usize::try_from(row.get::<i64>(column)?).unwrap_or(0));
            let (due, ended, count): (_, _, u64) = (index(0)?, index(1)?, row.get(3)?);
            periods.iter_mut().take(ended).skip(due).for_each(|period| period.depth += count);
            match (periods.get_mut(ended), row.get::<String>(2)?.as_str()) {
                (Some(period), "done") => period.done += count,
                (Some(period), "rejected") => period.rejected += count,
                (Some(period), "dead") => period.dead += count,
                _ => {}
            }
        }
        Ok(periods)
    }
}
