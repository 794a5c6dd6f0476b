//! Writes and plays one story after another, until the steps are used up or one fails.

use ladework_bus::MessageInfo;
use ladework_bus::testing::stage;

use crate::author::{Advice, Author};
use crate::counterexample::Origin;
use crate::judge::{Judge, Play};
use crate::report::Tally;
use crate::rig::Reception;
use crate::shrink::shrink;
use crate::{Counterexample, Report};

/// A run that must reach everything may take this many times its steps to do so.
const PATIENCE: usize = 10;
/// Opening a database takes as long as many stories do, so few of those that reach nothing new go there.
const ONE_IN: usize = 20;

pub(crate) struct Search {
    pub(crate) seed: u64,
    pub(crate) steps: usize,
    pub(crate) needs_coverage: bool,
}

impl Search {
    pub(crate) fn run(&self, judge: &Judge, advice: &Advice) -> Result<Report, Counterexample> {
        let (bus, mut report) = (judge.bus(), Report { seed: self.seed, ..Report::default() });
        let commands = stage::commands(&bus);
        let names = commands.chain(bus.messages().iter().map(MessageInfo::name));
        let wanted = names.filter(|name| advice.weight(name) > 0.0);
        report.messages.extend(wanted.map(|name| (name.to_owned(), Tally::default())));
        bus.machines().iter().for_each(|machine| report.expect(machine));

        let mut author = Author::new(judge, advice, self.seed);
        while report.steps.max(report.stories) < self.steps_for(&report) {
            let (mut play, reached) = (Play::new(judge), report.reached());
            let written = author.write(&mut play, &mut report);
            let own = play.steps.len();
            let ended =
                written.and_then(|()| judge.conclude(&mut play, |notes| report.note(notes)));
            let is_sampled = report.reached() > reached || report.stories % ONE_IN == 0;
            let ended = ended.and_then(|()| {
                if is_sampled { judge.compare_with_database(&play) } else { Ok(()) }
            });
            if let Err(broken) = ended {
                let failure = Box::new(play.into_failure(broken));
                return Err(match shrink(judge, &failure.steps[..own], &failure) {
                    Some(shortest) => Counterexample::new(judge, shortest, Origin::Seed(self.seed)),
                    None => Counterexample::new(judge, failure, Origin::Once(self.seed)),
                });
            }
            report.stories += 1;
            report.steps +=
                play.told.iter().filter(|it| it.reception != Reception::Invalid).count();
        }
        Ok(report)
    }

    fn steps_for(&self, report: &Report) -> usize {
        let goes_on = self.needs_coverage && !report.is_complete();
        self.steps.saturating_mul(if goes_on { PATIENCE } else { 1 })
    }
}
