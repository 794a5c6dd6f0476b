//! One contestant at one piece of work.

mod build;
mod drain;
mod http;
mod idle;
mod simulate;

use std::fmt;

use ladework_store::Engine;
use plain_shop::{Action, Report, Result, Task};

use crate::contestant::Contestant;
use crate::figures::{Figures, Metric, Question};
use crate::lab::Lab;
use crate::program::Program;
use crate::site::{Site, engine_name};
use crate::{orders, settings, verify};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Work {
    Drain,
    DrainSingly,
    DrainWithInvoices,
    DrainMany,
    DrainBesideDelayed,
    DrainHotSubject,
    /// Each command changes a stock, which is the same for all if it is shared.
    Sell {
        shared: bool,
        workers: usize,
        /// With none, the schema has no tenants.
        tenants: usize,
    },
    /// A drain, with or without the shop's projections.
    Project {
        kept: bool,
        workers: usize,
    },
    Ask,
    Enqueue,
    Send,
    Http,
    Latency,
    Dispatch,
    Read,
    Simulate,
    Idle,
    Steady,
    BuildShop,
    BuildModel,
}

impl Work {
    /// The long ones run in the first round only.
    pub(crate) fn is_repeated(self) -> bool {
        use Work::{Ask, BuildModel, BuildShop, DrainMany, Idle, Steady};
        !matches!(self, Ask | DrainMany | Idle | Steady | BuildShop | BuildModel)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Trial {
    pub(crate) work: Work,
    pub(crate) contestant: Contestant,
    pub(crate) engine: Option<Engine>,
    /// Commands or calls; minutes for the steady load.
    pub(crate) count: usize,
}

impl Trial {
    pub(crate) fn program(self) -> Program {
        match (self.work, self.contestant) {
            (Work::Dispatch, _) => Program::Peer("in-process", "dispatch"),
            (Work::Read, _) => Program::Peer("in-process", "read"),
            (Work::DrainWithInvoices | Work::Idle, _) => Program::Shop("shop-worker"),
            (Work::Http, Contestant::Ladework) => Program::Shop("shop"),
            (_, Contestant::Effectum) => Program::Peer("effectum", "effectum-peer"),
            (_, Contestant::Apalis) => Program::Peer("apalis", "apalis-peer"),
            (_, Contestant::Graphile) => Program::Graphile,
            _ => Program::Harness,
        }
    }

    /// Runs the trial, and verifies what it left behind before it returns a figure.
    pub(crate) async fn run(self, lab: &mut Lab) -> Result<Figures> {
        let figures = match (self.work, self.engine) {
            (Work::BuildShop, _) => build::shop(lab),
            (Work::BuildModel, _) => build::model(lab),
            (Work::Simulate, _) => simulate::run(self.count),
            (_, None) => self.in_process(lab).await,
            (Work::Sell { .. }, Some(engine)) => self.sell(lab, engine).await,
            (Work::Project { kept, .. }, Some(engine)) => self.project(kept, lab, engine).await,
            (Work::Ask, Some(engine)) => self.ask(lab, engine).await,
            (Work::Enqueue, Some(engine)) => self.enqueue(lab, engine).await,
            (Work::Send, Some(engine)) => self.send(lab, engine).await,
            (Work::Http, Some(engine)) => http::run(self, lab, engine).await,
            (Work::Latency, Some(engine)) => self.latency(lab, engine).await,
            (Work::Idle, Some(engine)) => idle::run(self, lab, engine).await,
            (Work::Steady, Some(engine)) => self.steady(lab, engine).await,
            (_, Some(engine)) => drain::run(self, lab, engine).await,
        }?;
        lab.clear().await?;
        Ok(figures)
    }

    fn task(self, action: Action, site: Option<&Site>, lab: &Lab) -> Result<Task> {
        let mut settings = settings::of(self)?;
        for (name, number) in &lab.settings {
            let known = settings.keys().cloned().collect::<Vec<_>>().join(", ");
            let unknown = || format!("{self} has no setting {name}; it has: {known}");
            *settings.get_mut(name).ok_or_else(unknown)? = *number;
        }
        let database = site.map(|site| site.location.clone()).unwrap_or_default();
        let (contestant, folder) = (self.contestant.to_string(), lab.folder("trial")?);
        Ok(Task { contestant, action, database, folder, count: self.count, settings })
    }

    async fn perform(self, action: Action, site: &Site, lab: &Lab) -> Result<(Report, f64)> {
        self.program().perform(&self.task(action, Some(site), lab)?).await
    }

    async fn enqueue(self, lab: &mut Lab, engine: Engine) -> Result<Figures> {
        let site = lab.empty(engine).await?;
        let (report, _) = self.perform(Action::Enqueue, &site, lab).await?;
        verify::waiting(&site, self.contestant, "ShipOrder", self.count).await?;
        Ok(Figures::rate(self.count, report.seconds))
    }

    async fn sell(self, lab: &mut Lab, engine: Engine) -> Result<Figures> {
        let site = lab.empty(engine).await?;
        let (report, _) = self.perform(Action::Sell, &site, lab).await?;
        verify::sold(&site, self.count, settings::of(self)?["stocks"]).await?;
        Ok(Figures::rate(self.count, report.seconds))
    }

    async fn project(self, kept: bool, lab: &mut Lab, engine: Engine) -> Result<Figures> {
        let site = lab.paid_orders(engine).await?;
        if !kept {
            site.execute("DELETE FROM ladework_projections").await?;
        }
        let (report, _) = self.perform(Action::Project, &site, lab).await?;
        verify::shipped(&site, self.contestant, self.count).await?;
        Ok(Figures::rate(self.count, report.seconds))
    }

    async fn ask(self, lab: &mut Lab, engine: Engine) -> Result<Figures> {
        let site = lab.empty(engine).await?;
        let count = self.count.next_multiple_of(orders::BLOCK);
        orders::add_products(&site, count).await?;
        orders::prepare(&site, count).await?;
        let (report, _) = Self { count, ..self }.perform(Action::Ask, &site, lab).await?;
        let times = Question::ALL.map(Metric::Asked).into_iter().zip(report.samples);
        Ok(times.fold(Figures::default(), |all, (metric, time)| all.and(metric, time)))
    }

    async fn send(self, lab: &mut Lab, engine: Engine) -> Result<Figures> {
        let site = lab.paid_orders(engine).await?;
        let (report, _) = self.perform(Action::Send, &site, lab).await?;
        verify::shipped(&site, self.contestant, self.count).await?;
        Ok(Figures::latency(&report.samples))
    }

    async fn latency(self, lab: &mut Lab, engine: Engine) -> Result<Figures> {
        let site = lab.empty(engine).await?;
        let (report, _) = self.perform(Action::Latency, &site, lab).await?;
        verify::equal("handlers that started", report.samples.len(), self.count)?;
        verify::waiting(&site, self.contestant, "Ping", 0).await?;
        Ok(Figures::latency(&report.samples))
    }

    async fn steady(self, lab: &mut Lab, engine: Engine) -> Result<Figures> {
        let site = lab.empty(engine).await?;
        let (report, megabytes) = self.perform(Action::Steady, &site, lab).await?;
        verify::shipped(&site, self.contestant, report.counted).await?;
        verify::invoiced(&site, report.counted).await?;
        let [first, .., last] = report.samples[..] else { return Err("too few samples".into()) };
        let figures = Figures::of(Metric::Rate, last).and(Metric::EarlyRate, first);
        Ok(figures.and(Metric::Megabytes, megabytes))
    }

    /// These programs check their own results, since they leave nothing behind.
    async fn in_process(self, lab: &Lab) -> Result<Figures> {
        let (report, _) = self.program().perform(&self.task(Action::Call, None, lab)?).await?;
        let figures = Figures::of(Metric::Nanos, report.seconds * 1e9 / self.count as f64);
        Ok(match self.work {
            Work::Dispatch => figures.and(Metric::Allocations, report.counted as f64),
            _ => figures,
        })
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} by {}", self.work, self.contestant)?;
        self.engine.map_or(Ok(()), |engine| write!(f, " on {}", engine_name(engine)))
    }
}
