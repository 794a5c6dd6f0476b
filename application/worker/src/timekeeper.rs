//! Everything that happens by the clock: delayed commands, retries, schedules and upkeep.

use std::time::Duration;

use chrono::{DateTime, SubsecRound, Utc};
use croner::Cron;
use ladework_bus::{Failure, Fault, Schedule};
use tokio::time::{Instant, sleep};

use crate::shared::Shared;

/// Also the longest that a command delayed by another process can be late.
const LONGEST_SLEEP: Duration = Duration::from_millis(500);
const SHORTEST_SLEEP: Duration = Duration::from_millis(5);
const PRUNE_EVERY: Duration = Duration::from_mins(1);
/// How soon a projection that has fallen behind is noticed.
const BUILD_EVERY: Duration = Duration::from_secs(5);
/// The last day of 9999, which both databases can hold.
const NEVER: DateTime<Utc> = DateTime::from_timestamp(253_402_214_400, 0).expect("it is in range");

pub(crate) struct Timekeeper<'a> {
    shared: &'a Shared,
    calendar: Vec<Entry<'a>>,
    prune_at: Instant,
    build_at: Instant,
}

struct Entry<'a> {
    schedule: &'a Schedule,
    cron: Cron,
    /// As last read from the database, where another worker may have moved it on since.
    next: Option<DateTime<Utc>>,
}

impl<'a> Timekeeper<'a> {
    pub(crate) fn new(shared: &'a Shared) -> Result<Self, Fault> {
        let calendar = shared.dispatcher.schedules().iter().map(|schedule| {
            let cron = schedule.cron().parse().map_err(|why| unusable(schedule, why))?;
            Ok(Entry { schedule, cron, next: None })
        });
        let calendar = calendar.collect::<Result<_, Fault>>()?;
        Ok(Self { shared, calendar, prune_at: Instant::now(), build_at: Instant::now() })
    }

    /// Returns only with a fault that waiting cannot cure.
    pub(crate) async fn keep_time(mut self) -> Fault {
        let shared = self.shared;
        loop {
            let pause = match shared.endure(self.round().await) {
                Ok(pause) => pause.unwrap_or(LONGEST_SLEEP),
                Err(fault) => return fault,
            };
            shared.due.notify_one();
            sleep(SHORTEST_SLEEP).await;
            tokio::select! {
                () = sleep(pause.saturating_sub(SHORTEST_SLEEP)) => {}
                () = shared.retry_set.notified() => {}
            }
        }
    }

    /// Does what is due, and returns how long nothing more will be.
    async fn round(&mut self) -> Result<Duration, Fault> {
        let queue = &self.shared.queue;
        let outlook = queue.outlook().await?;
        if outlook.next_scheduled == Some(Duration::ZERO) {
            queue.admit_due().await?;
        }
        let next_firing = self.fire_schedules().await?;
        if self.prune_at <= Instant::now() {
            // One portion a round, so that a large backlog does not shut out the commits.
            if queue.prune(self.shared.settings.retention).await? > 0 {
                return Ok(Duration::ZERO);
            }
            self.prune_at = Instant::now() + PRUNE_EVERY;
        }
        if self.build_at <= Instant::now() && self.build_projections().await {
            return Ok(Duration::ZERO);
        }
        let coming = [outlook.next_scheduled, outlook.next_retry, next_firing];
        Ok(coming.into_iter().flatten().fold(LONGEST_SLEEP, Duration::min))
    }

    /// One batch a round. A projection that cannot be built must not end the worker.
    async fn build_projections(&mut self) -> bool {
        let dispatcher = &self.shared.dispatcher;
        let pause = match dispatcher.store().build_projections(dispatcher.projections()).await {
            Ok(true) => return true,
            Err(fault) if !fault.is_unavailable() => {
                tracing::warn!(fault = fault.to_string(), "a projection cannot be built");
                PRUNE_EVERY
            }
            _ => BUILD_EVERY,
        };
        self.build_at = Instant::now() + pause;
        false
    }

    /// Times that passed while no worker ran are made up for with one firing.
    async fn fire_schedules(&mut self) -> Result<Option<Duration>, Fault> {
        if self.calendar.is_empty() {
            return Ok(None);
        }
        let Shared { queue, dispatcher, .. } = self.shared;
        let now = queue.now().await?;
        for Entry { schedule, cron, next } in &mut self.calendar {
            if next.is_some_and(|next| next > now) {
                continue;
            }
            let upcoming = cron.find_next_occurrence(&now.trunc_subsecs(0), false);
            let upcoming = upcoming.unwrap_or_else(|why| {
                let (name, cron) = (schedule.name(), schedule.cron());
                tracing::warn!(name, cron, %why, "the schedule has no further time, and rests");
                NEVER
            });
            let due = queue.next_time(schedule.name(), schedule.cron(), upcoming).await?;
            if due <= now {
                let commands = schedule.envelopes(&**dispatcher.store()).await.map_err(
                    |failure| match failure {
                        Failure::Fault(fault) => fault,
                        Failure::Rejected(problem) => Fault::new(problem),
                    },
                )?;
                queue.fire_all(schedule.name(), due, upcoming, commands).await?;
            }
            *next = Some(if due <= now { upcoming } else { due });
        }
        let soonest = self.calendar.iter().filter_map(|entry| entry.next).min();
        Ok(soonest.and_then(|next| (next - now).to_std().ok()))
    }
}

fn unusable(schedule: &Schedule, why: impl std::fmt::Display) -> Fault {
    let (name, cron) = (schedule.name(), schedule.cron());
    Fault::new(format_args!("the schedule {name} cannot run at {cron:?}: {why}"))
}
