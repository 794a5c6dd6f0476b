//! Writes a story while it is played, so that each step can build on what the last ones did.

mod advice;
mod forms;
mod palette;
mod plot;
mod pool;
mod steering;

use fastrand::Rng;
use ladework_bus::Json;
use ladework_model::__private::Walk;

pub(crate) use self::advice::Advice;
use self::forms::Forms;
use self::plot::Plot;
use self::pool::Pool;
use self::steering::{Effect, Steering};
use crate::check::Broken;
use crate::judge::{Judge, Play};
use crate::rig::Reception;
use crate::story::{Action, CallEnding, Letter, Mishap, Step, scenes};
use crate::{Check, Report};

const TENANTS: [&str; 2] = ["acme", "globex"];
/// A minute, an hour, a day, and a little more than a week and a month.
const WAITS: [u32; 6] = [60, 3600, 86_400, 8 * 86_400, 32 * 86_400, 32 * 86_400];
const MISHAPS: [Mishap; 3] =
    [Mishap::Duplicate, Mishap::CrashBeforeCommit, Mishap::CrashAfterCommit];
const ENDINGS: [CallEnding; 5] = {
    use CallEnding::{Done, Refused, ReplyLost, RequestLost};
    [Done, Done, Refused, ReplyLost, RequestLost]
};

pub(crate) struct Author<'a> {
    rng: Rng,
    advice: &'a Advice,
    forms: Forms,
    steering: Steering,
    may_be_rough: bool,
    may_have_tenants: bool,
}

/// What sets one story apart. Stories that differ find more than one mix of everything would.
struct Draft {
    pool: Pool,
    /// Whether it has races, batches and crashes.
    is_rough: bool,
    /// The chance that a worker comes next, if it has work.
    eagerness: f64,
    /// Who is acting. Either every step has a tenant, or none has.
    tenant: Option<String>,
    /// How much it cares for each message.
    taste: Vec<f64>,
    /// Whether it goes on from an opening, and so keeps close to one aggregate.
    has_goal: bool,
    plot: Plot,
}

impl<'a> Author<'a> {
    pub(crate) fn new(judge: &Judge, advice: &'a Advice, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self {
            forms: Forms::new(judge.bus().messages(), advice, &mut rng),
            rng,
            advice,
            steering: Steering::default(),
            may_be_rough: judge.databases.is_none(),
            may_have_tenants: judge.rules.include(Check::Tenants)
                && judge.databases.as_ref().is_none_or(crate::database::Databases::keep_tenants),
        }
    }

    pub(crate) fn write(&mut self, play: &mut Play, report: &mut Report) -> Result<(), Broken> {
        let rng = &mut self.rng;
        let (is_picky, has_tenants) = (rng.bool(), self.may_have_tenants && rng.u8(..4) == 0);
        let taste = self.forms.messages.iter().map(|form| {
            self.advice.weight(form.name) * if is_picky && rng.u8(..3) == 0 { 0.02 } else { 1.0 }
        });
        let mut draft = Draft {
            taste: taste.collect(),
            pool: Pool::new(pick(rng, &[0.0, 0.0, 0.05, 0.3])),
            // Only a calm story can show that its tenants stay apart.
            is_rough: self.may_be_rough && rng.u8(..4) < if has_tenants { 1 } else { 3 },
            tenant: has_tenants.then(|| TENANTS[0].to_owned()),
            eagerness: pick(rng, &[0.15, 0.5, 0.5, 0.8]),
            has_goal: false,
            plot: Plot::default(),
        };
        let mut length = rng.usize(10..=40);
        let goes_on = rng.u8(..4) < if report.is_complete() { 1 } else { 3 }
            && (draft.is_rough || !has_tenants);
        if let Some(opening) = goes_on.then(|| self.steering.opening(report, rng)).flatten() {
            scenes(&opening.steps).try_for_each(|it| self.play(it, &mut draft, play, report))?;
            (draft.tenant, draft.has_goal, length) = (opening.tenant, true, 2 + length / 3);
            draft.pool.focus_on(opening.family, &opening.key);
            for (taste, form) in draft.taste.iter_mut().zip(&self.forms.messages) {
                let is_near =
                    form.is_command && form.lead.is_some_and(|it| draft.pool.has_used(it));
                *taste = self.advice.weight(form.name) * if is_near { 8.0 } else { 1.0 };
            }
        }
        (0..length).try_for_each(|_| {
            let scene = self.scene(&mut draft, play);
            self.play(&scene, &mut draft, play, report)
        })?;
        // Here and not when the story settles, so that another can start from where it leads.
        let Some(tenant) = play.backlog().command else { return Ok(()) };
        let drain = Step::new(play.next_number(), Action::Work { most: None, batch: 1 }, tenant);
        self.play(&[drain], &mut draft, play, report)
    }

    fn scene(&mut self, draft: &mut Draft, play: &Play) -> Vec<Step> {
        let (rng, backlog, number) = (&mut self.rng, play.backlog(), play.next_number());
        let has_asked = play.steps.last().is_some_and(|it| matches!(it.action, Action::Ask(_)));
        let swaps = rng.u8(..8) < if has_asked { 5 } else { 2 } && !draft.has_goal;
        if let Some(tenant) = draft.tenant.as_mut().filter(|_| swaps) {
            // A leak shows soonest where one tenant does just what the other has done.
            let (other, last) = (TENANTS[usize::from(tenant == TENANTS[0])], play.steps.last());
            if let Some(last) = last.filter(|it| it.letter().is_some() && rng.u8(..4) > 0) {
                return vec![Step::new(number, last.action.clone(), Some(other.to_owned()))];
            }
            other.clone_into(tenant);
        }
        if let Some(tenant) = backlog.call.filter(|_| rng.u8(..3) == 0) {
            let action = Action::Answer { call: rng.usize(..4), ending: pick(rng, &ENDINGS) };
            let mishap = (rng.u8(..6) == 0).then_some(Mishap::Duplicate);
            return vec![Step { mishap, ..Step::new(number, action, tenant) }];
        }
        if rng.u8(..if backlog.timer.is_some() || draft.has_goal { 10 } else { 25 }) == 0 {
            let seconds = backlog.timer.filter(|_| rng.bool()).unwrap_or(pick(rng, &WAITS));
            return vec![Step::new(number, Action::Wait { seconds }, None)];
        }
        draft.pool.aim(&self.forms, if draft.has_goal { 0.95 } else { 0.65 }, rng);
        let (mut scene, mut last) = (Vec::new(), None);
        if let Some(tenant) = backlog.command.filter(|_| rng.f64() < draft.eagerness) {
            let batch = if draft.is_rough { pick(rng, &[1, 2, 4, 16]) } else { 1 };
            let most = pick(rng, &[None, None, Some(1), Some(2)]);
            scene.push(Step::new(number, Action::Work { most, batch }, tenant));
        }
        let size = if draft.is_rough { pick(rng, &[1, 1, 1, 1, 2, 2, 3, 3]) } else { 1 };
        for number in (number..).take(size).skip(scene.len()) {
            // The likeliest rival of a command is the same command, for the same or another subject.
            let rival = last.filter(|_| self.rng.u8(..4) > 0);
            last = rival.or_else(|| self.choose(draft));
            let Some(message) = last else { break };
            if let Some(family) = self.forms.messages[message].lead.filter(|_| rival.is_some()) {
                draft.pool.aim_anew(family, draft.tenant.as_deref(), &self.forms, &mut self.rng);
            }
            scene.push(self.message(message, number, draft, play));
        }
        for (at, step) in scene.iter_mut().enumerate() {
            let is_query = matches!(step.action, Action::Ask(_));
            let mishaps = &MISHAPS[..if draft.is_rough { 3 } else { 1 }];
            step.mishap =
                (!is_query && self.rng.u8(..8) == 0).then(|| pick(&mut self.rng, mishaps));
            let is_worker = step.letter().is_none();
            step.mishap.take_if(|it| *it == Mishap::Duplicate && is_worker);
            (step.overlaps, step.luck) = (at > 0, self.rng.u32(..1000));
        }
        scene
    }

    fn choose(&mut self, draft: &Draft) -> Option<usize> {
        let weigh = |(message, taste): (usize, &f64)| {
            let situation =
                draft.pool.situation(self.forms.messages[message].lead, draft.tenant.as_deref());
            taste * self.steering.promise(message, situation)
        };
        let weights: Vec<_> = draft.taste.iter().enumerate().map(weigh).collect();
        weighted(&mut self.rng, &weights)
    }

    fn message(&mut self, message: usize, number: u16, draft: &mut Draft, play: &Play) -> Step {
        let (form, rng) = (&self.forms.messages[message], &mut self.rng);
        let hint = self.advice.hints.get(form.name).filter(|_| rng.bool());
        let hinted =
            hint.and_then(|it| it(&play.world(draft.tenant.as_deref()), &mut palette::dice(rng)));
        let is_hard = self.steering.is_hard_to_write(message);
        let payload = hinted.unwrap_or_else(|| draft.pool.fill(form, is_hard, play.now(), rng));
        let letter = Letter { message: form.name.to_owned(), payload };
        let action = match (form.is_command, rng.u8(..if draft.is_rough { 5 } else { 12 })) {
            (false, _) => Action::Ask(letter),
            (true, 0) => Action::Enqueue(letter),
            (true, _) => Action::Send(letter),
        };
        let mut step = Step::new(number, action, draft.tenant.clone());
        if let Some(caller) = rng.choice(&self.advice.callers).filter(|_| rng.u8(..6) == 0) {
            step.caller = caller.stored().map(Into::into);
            step.tenant = caller.tenant().map(str::to_owned).or(step.tenant);
        }
        step
    }

    /// Plays a scene, and learns from it.
    fn play(
        &mut self,
        scene: &[Step],
        draft: &mut Draft,
        play: &mut Play,
        report: &mut Report,
    ) -> Result<(), Broken> {
        let place = |step: &Step| {
            let message = self.forms.find(&step.letter()?.message)?;
            Some((
                message,
                draft.pool.situation(self.forms.messages[message].lead, step.tenant.as_deref()),
            ))
        };
        let places: Vec<_> = scene.iter().map(place).collect();
        let notes = play.scene(scene)?;
        report.note(&notes);
        let has_a_way_on = |it: &Walk| it.machine.leaving(it.status).next().is_some();
        let has_moved = notes
            .saved
            .iter()
            .any(|it| (it.is_new || !notes.taken.is_empty()) && it.walks.iter().any(has_a_way_on));
        let mut matters = false;
        for ((step, told), place) in
            scene.iter().zip(&play.told[play.told.len() - scene.len()..]).zip(places)
        {
            let is_query = matches!(step.action, Action::Ask(_));
            matters |=
                !is_query && matches!(told.reception, Reception::Open | Reception::Accepted(_));
            let (Some(letter), Some((message, situation))) = (step.letter(), place) else {
                continue;
            };
            let form = &self.forms.messages[message];
            let effect = match &told.reception {
                Reception::Open => Effect::Unknown,
                Reception::Invalid => Effect::Invalid,
                Reception::Rejected => Effect::Rejected,
                Reception::Accepted(_) if is_query || notes.saved.is_empty() => Effect::Idle,
                Reception::Accepted(_) if has_moved => Effect::Moved,
                Reception::Accepted(_) => Effect::Changed,
            };
            // Commands are counted where they are committed, and these get no commit.
            if is_query || effect == Effect::Invalid {
                report.count(
                    form.name,
                    told.lines.last().filter(|_| effect != Effect::Idle).map(|it| &**it),
                );
            }
            if step.caller.is_none() {
                self.steering.learn(message, situation, effect);
            }
            if !is_query && !matches!(effect, Effect::Invalid | Effect::Rejected) {
                draft.pool.harvest(&form.input, &letter.payload);
            }
            if let (Reception::Accepted(reply), Some(form)) = (&told.reception, &form.reply) {
                draft.pool.harvest(form, &serde_json::from_str::<Json>(reply).unwrap_or_default());
            }
        }
        if matters {
            draft.plot.add(scene, &notes);
        }
        for saved in &notes.saved {
            let family = draft.pool.take_in(saved, &mut self.forms);
            self.steering.remember(saved, family, &draft.plot, &mut self.rng);
        }
        Ok(())
    }
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// An index, by the chances that `weights` give. `None` if they give none.
fn weighted(rng: &mut Rng, weights: &[f64]) -> Option<usize> {
    let mut left = rng.f64() * weights.iter().sum::<f64>();
    weights.iter().position(|weight| {
        left -= weight;
        left < 0.0
    })
}
