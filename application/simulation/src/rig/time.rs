//! Time passes: timers fall due, and schedules fire.

use chrono::{DateTime, Utc};
use croner::Cron;
use ladework_bus::{Fault, Outcome};

use super::{Rig, Told, pretend};
use crate::story::Step;

impl Rig {
    pub(super) async fn wait(&self, step: &Step, since: DateTime<Utc>) -> Told {
        let passed = self.pass(step, since).await;
        passed.map_or_else(|failure| Fault::new(failure).into(), |()| Told::default())
    }

    /// As when no worker ran meanwhile, a schedule fires once however many of its times have passed.
    async fn pass(&self, step: &Step, since: DateTime<Utc>) -> Outcome<()> {
        self.site.admit_due(self.now).await?;
        let bus = self.site.start(None, 0).bus;
        for schedule in bus.schedules() {
            let unusable =
                |why| Fault::new(format_args!("the schedule {}: {why}", schedule.name()));
            let cron: Cron = schedule.cron().parse().map_err(unusable)?;
            if !cron.find_next_occurrence(&since, false).is_ok_and(|next| next <= self.now) {
                continue;
            }
            let mut commands = Vec::new();
            for fired in schedule.envelopes(&**bus.store()).await? {
                // Made again, with an id that does not depend on which other tenants there are.
                let tenant = fired.caller.tenant().unwrap_or_default();
                let [a, b, c, ..] =
                    *blake3::hash(format!("{} {tenant}", schedule.name()).as_bytes()).as_bytes();
                let _pretence = pretend(self.now, step, u32::from_le_bytes([a, b, c, 0]));
                commands.push(schedule.envelope(bus.store().sealer())?.sent_by(fired.caller));
            }
            bus.store().enqueue(commands).await?;
        }
        Ok(())
    }
}
