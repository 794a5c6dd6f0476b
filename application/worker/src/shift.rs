//! One lease, from joining the roster to leaving it: claims, loads and runs, all at once.

use std::sync::Arc;
use std::time::Duration;

use ladework_bus::ports::{Claim, Claimed, Lanes};
use ladework_bus::{Fault, UnitOfWork};
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep, sleep_until, timeout};
use uuid::Uuid;

use crate::hand::{Dealt, Hand};
use crate::lease::{Lease, Renewal};
use crate::run::{Crew, Notice, Run};
use crate::shared::Shared;

/// How soon to look again while waiting on other workers or on the database.
const SOON: Duration = Duration::from_millis(100);
/// How long a stopping worker waits for the database, beyond the handlers' grace.
const FAREWELL: Duration = Duration::from_secs(3);

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum ShiftEnd {
    Over,
    LeaseLost,
}

/// The result of a step in the background. At most one of each kind is in flight.
enum Step {
    Renewed(Result<Option<Lease>, Fault>),
    Claimed(Result<Vec<Claimed>, Fault>, Probation),
    Loaded(Vec<(Dealt, UnitOfWork)>),
    Looked(Result<bool, Fault>),
    Woken,
}

/// How many more claimed commands to mark as suspects of a crash.
type Probation = usize;

#[derive(Default)]
#[expect(clippy::struct_excessive_bools, reason = "independent flags, one for each step")]
struct InFlight {
    renewal: bool,
    claim: bool,
    load: bool,
    look: bool,
}

pub(crate) struct Shift {
    shared: Arc<Shared>,
    id: Uuid,
    /// `None` until the first renewal.
    lease: Option<Lease>,
    renew_at: Instant,
    hand: Hand,
    /// The lanes of the claim in flight that have been this worker's to run ever since it began.
    claiming: Lanes,
    probation: Probation,
    drain: Drain,
    in_flight: InFlight,
    steps: JoinSet<Step>,
    runs: JoinSet<()>,
    crew: Arc<Crew>,
    notices: UnboundedReceiver<Notice>,
}

#[derive(PartialEq, Eq)]
enum Drain {
    No,
    /// Schedules that are due must have fired first.
    AfterFirstRound,
    Yes,
}

impl Shift {
    pub(crate) fn new(shared: Arc<Shared>, drain: bool) -> Self {
        let (id, (tell, notices)) = (Uuid::now_v7(), unbounded_channel());
        let crew =
            Crew { shared: shared.clone(), worker: id, notices: tell, chains: Arc::default() };
        Self {
            id,
            lease: None,
            renew_at: Instant::now(),
            hand: Hand::new(shared.settings.batch),
            claiming: Lanes::NONE,
            probation: 0,
            drain: if drain { Drain::AfterFirstRound } else { Drain::No },
            in_flight: InFlight::default(),
            steps: JoinSet::new(),
            runs: JoinSet::new(),
            crew: Arc::new(crew),
            notices,
            shared,
        }
    }

    pub(crate) async fn work(mut self) -> Result<ShiftEnd, Fault> {
        let shared = self.shared.clone();
        let mut stopped = std::pin::pin!(shared.stop.cancelled());
        let mut notices = Vec::new();
        self.watch();
        let end = loop {
            self.advance();
            tokio::select! {
                biased;
                () = &mut stopped => break Ok(ShiftEnd::Over),
                Some(step) = self.steps.join_next() => {
                    match step.map_err(Fault::new).and_then(|step| self.absorb(step)) {
                        Ok(None) => {}
                        Ok(Some(end)) => break Ok(end),
                        Err(fault) => break Err(fault),
                    }
                }
                () = sleep_until(self.renew_at), if !self.in_flight.renewal => self.renew(),
                () = shared.due.notified() => {
                    self.hand.whet();
                    if self.drain == Drain::AfterFirstRound {
                        self.drain = Drain::Yes;
                    }
                }
                _ = self.notices.recv_many(&mut notices, usize::MAX) => {
                    notices.drain(..).for_each(|notice| self.note(notice));
                }
            }
            if let Some(panic) =
                std::iter::from_fn(|| self.runs.try_join_next()).find_map(Result::err)
            {
                break Err(Fault::new(panic));
            }
        };
        if end != Ok(ShiftEnd::LeaseLost) {
            // If the database does not answer, the lease runs out by itself.
            let _ = timeout(shared.settings.grace + FAREWELL, self.leave()).await;
        }
        end
    }

    /// Starts whichever steps can start.
    fn advance(&mut self) {
        let shared = &self.shared;
        if !self.in_flight.load {
            let dealt = self.hand.deal();
            if !dealt.is_empty() {
                self.steps.spawn(load(shared.clone(), dealt));
                self.in_flight.load = true;
            }
        }
        let Some(lease) = self.lease.as_ref().filter(|_| !self.in_flight.claim) else { return };
        let lanes = lease.lanes - lease.retiring;
        if let Some(wanted) = self.hand.claim(lanes) {
            (self.in_flight.claim, self.claiming) = (true, lanes);
            self.steps.spawn(claim(shared.clone(), wanted, std::mem::take(&mut self.probation)));
        } else if self.drain == Drain::Yes && self.hand.is_empty() && !self.in_flight.look {
            self.steps.spawn(look(shared.clone()));
            self.in_flight.look = true;
        }
    }

    fn absorb(&mut self, step: Step) -> Result<Option<ShiftEnd>, Fault> {
        match step {
            Step::Renewed(renewed) => {
                self.in_flight.renewal = false;
                match self.shared.endure(renewed)? {
                    Some(Some(lease)) => self.adopt(lease),
                    Some(None) => return Ok(Some(ShiftEnd::LeaseLost)),
                    None => self.renew_at = Instant::now() + SOON,
                }
            }
            Step::Claimed(claimed, probation) => {
                self.in_flight.claim = false;
                self.probation = self.probation.max(probation);
                match self.shared.endure(claimed)? {
                    Some(claimed) => self.hand.take(claimed, self.claiming),
                    None => self.hand.whet(),
                }
            }
            Step::Loaded(runs) => {
                self.in_flight.load = false;
                for (dealt, work) in runs {
                    self.runs.spawn(Run::run(self.crew.clone(), dealt, work));
                }
            }
            Step::Looked(drained) => {
                self.in_flight.look = false;
                let awaited = self.lease.as_ref().is_some_and(|it| !it.recognized.is_empty());
                if self.shared.endure(drained)? == Some(true) && !awaited {
                    return Ok(Some(ShiftEnd::Over));
                }
            }
            Step::Woken => {
                self.hand.whet();
                self.watch();
            }
        }
        Ok(None)
    }

    fn note(&mut self, notice: Notice) {
        match notice {
            Notice::Slowed(subject, kept) => self.hand.slowed(&subject, kept),
            Notice::Finished(subject, left) => self.hand.finished(subject, left),
            Notice::Superseded => self.renew_at = Instant::now(),
        }
    }

    fn watch(&mut self) {
        let shared = self.shared.clone();
        self.steps.spawn(async move {
            shared.queue.changed().await;
            Step::Woken
        });
    }

    fn renew(&mut self) {
        let (used, pinned) = self.hand.lanes();
        let renewal = Renewal {
            id: self.id,
            knows: self.shared.dispatcher.executor().commands(),
            joined: self.lease.is_some(),
            quiet: self.lease.as_ref().map_or(Lanes::NONE, |lease| lease.retiring - used),
            pinned,
        };
        let shared = self.shared.clone();
        self.steps.spawn(async move { Step::Renewed(renew(&shared, renewal).await) });
        self.in_flight.renewal = true;
    }

    fn adopt(&mut self, lease: Lease) {
        let regular = self.shared.settings.lease / 3;
        let waiting = lease.unsettled || !lease.recognized.is_empty();
        self.renew_at = Instant::now() + if waiting { SOON.min(regular) } else { regular };
        let lanes = lease.lanes - lease.retiring;
        self.hand.retire(Lanes::ALL - lanes);
        self.claiming = self.claiming & lanes;
        if lease.after_crash {
            self.probation = 2 * self.hand.capacity();
        }
        self.hand.whet();
        self.lease = Some(lease);
    }

    /// Lets the runs commit what they have finished, and frees the lanes at once.
    async fn leave(&mut self) {
        self.shared.stop.cancel();
        while self.runs.join_next().await.is_some() {}
        // A renewal that landed afterwards would put the worker back on the roster.
        while self.in_flight.renewal
            && let Some(Ok(step)) = self.steps.join_next().await
        {
            self.in_flight.renewal = !matches!(step, Step::Renewed(_));
        }
        let id = self.id;
        let mut leave = |roster: &mut ladework_bus::ports::Roster| {
            roster.members.retain(|member| member.id != id);
        };
        let _ = self.shared.queue.revise_roster(id, self.shared.settings.lease, &mut leave).await;
    }
}

async fn renew(shared: &Shared, renewal: Renewal) -> Result<Option<Lease>, Fault> {
    let mut lease = None;
    let mut revise = |roster: &mut _| lease = renewal.apply(roster);
    shared.queue.revise_roster(renewal.id, shared.settings.lease, &mut revise).await?;
    if let Some(lease) = &lease {
        for (command, lanes) in &lease.recognized {
            if !(*lanes & lease.lanes).is_empty() {
                shared.endure(shared.queue.recognize(command, *lanes & lease.lanes).await)?;
            }
        }
    }
    Ok(lease)
}

/// Claims, and marks the commands that a crashed worker may have had in hand.
async fn claim(shared: Arc<Shared>, claim: Claim, probation: Probation) -> Step {
    let claimed = async {
        let claimed = shared.queue.claim(claim).await?;
        if probation > 0 && !claimed.is_empty() {
            let positions: Vec<_> = claimed.iter().map(|command| command.position).collect();
            shared.queue.suspect(&positions).await?;
        }
        Ok(claimed)
    };
    let claimed: Result<Vec<Claimed>, Fault> = claimed.await;
    let left = match &claimed {
        Ok(claimed) if claimed.len() < shared.settings.batch => 0,
        Ok(claimed) => probation.saturating_sub(claimed.len()),
        Err(_) => {
            sleep(SOON).await;
            probation
        }
    };
    Step::Claimed(claimed, left)
}

/// Gives each run a unit of work that holds its subject, with one read per table for all of them.
async fn load(shared: Arc<Shared>, runs: Vec<Dealt>) -> Step {
    let subjects: Vec<_> = runs.iter().map(|run| [&run.subject]).collect();
    let works = shared.dispatcher.executor().begin(subjects).await;
    Step::Loaded(runs.into_iter().zip(works).collect())
}

/// Whether the queue is drained. If it is not, the answer comes after a pause.
async fn look(shared: Arc<Shared>) -> Step {
    let drained = shared.queue.outlook().await.map(|outlook| outlook.drained);
    if drained != Ok(true) {
        sleep(SOON).await;
    }
    Step::Looked(drained)
}
