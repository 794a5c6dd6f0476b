//! The first page: the queue now, and over time.

use std::time::Duration;

use askama::Template;
use ladework_bus::ports::{CommandFilter, CommandState, Stats, Throughput};

use super::chart::Chart;
use super::command::Row;
use super::frame::{Frame, Page, Parameters, render};
use super::text;
use super::watched::Watched;

const STEPS: u32 = 60;
const LISTED: u32 = 6;
/// Stuck commands are looked for among this many pending ones.
const SEARCHED: u32 = 1000;

struct Window {
    key: &'static str,
    label: &'static str,
    step: Duration,
    step_label: &'static str,
    /// How the time axis is written.
    ticks: &'static str,
}

const WINDOWS: [Window; 4] = [
    Window::new("5m", "5 minutes", 5, "5 seconds", "%H:%M:%S"),
    Window::new("1h", "1 hour", 60, "minute", "%H:%M"),
    Window::new("1d", "1 day", 24 * 60, "24 minutes", "%H:%M"),
    Window::new("10d", "10 days", 4 * 3600, "4 hours", "%b %-d"),
];

impl Window {
    const fn new(
        key: &'static str,
        label: &'static str,
        seconds: u64,
        step_label: &'static str,
        ticks: &'static str,
    ) -> Self {
        Self { key, label, step: Duration::from_secs(seconds), step_label, ticks }
    }
}

#[derive(Template)]
#[template(path = "overview.html")]
struct Overview {
    frame: Frame,
    stats: Stats,
    window: &'static Window,
    is_live: bool,
    done: u64,
    rejected: u64,
    throughput: Chart,
    depth: Chart,
    watched: Vec<Watched>,
    stuck: Vec<Row>,
    /// The aggregates with most conflicts, and how many each had.
    contended: Vec<(String, u64)>,
    dead: Vec<Row>,
    latest: Vec<Row>,
}

pub(super) async fn show(mut frame: Frame, parameters: Parameters) -> Page {
    let chosen = WINDOWS.iter().find(|window| Some(window.key) == parameters.get("window"));
    let window = chosen.unwrap_or(&WINDOWS[1]);
    let dispatcher = frame.site.operated.clone();
    let store = frame.ledger.clone();
    let newest = async |state, limit| {
        let mut filter = CommandFilter::default();
        (filter.state, filter.limit) = (state, limit);
        store
            .commands(&filter)
            .await
            .map(|records| records.iter().map(|it| Row::of(&dispatcher, it)).collect::<Vec<_>>())
    };
    let (stats, periods, dead, latest) = tokio::try_join!(
        async {
            if let Some(stats) = frame.stats.take() { Ok(stats) } else { store.stats().await }
        },
        store.throughput(window.step, STEPS),
        newest(Some(CommandState::Dead), LISTED),
        newest(None, LISTED),
    )?;
    let mut stuck = Vec::new();
    if stats.retrying + stats.unknown > 0 {
        let pending = newest(Some(CommandState::Pending), SEARCHED).await?.into_iter();
        stuck.extend(pending.filter(|row| !row.reason.is_empty()).take(LISTED as usize));
    }
    let mut contended = dispatcher.executor().contention();
    contended.retain(|it| frame.subject(it.aggregate.as_str()) == it.aggregate);
    let contended = contended.into_iter().take(LISTED as usize);
    let contended = contended.map(|it| (it.aggregate.to_string(), it.conflicts)).collect();
    frame.stats = Some(stats.clone());
    let total = |of: fn(&Throughput) -> u64| periods.iter().map(of).sum();
    let endings =
        |it: &Throughput| [("done", it.done), ("rejected", it.rejected), ("dead", it.dead)];
    render(&Overview {
        watched: Watched::all(&frame).await,
        is_live: parameters.get("live").is_some(),
        done: total(|period| period.done),
        rejected: total(|period| period.rejected),
        throughput: Chart::stacked("Throughput", &periods, window.ticks, endings),
        depth: Chart::stacked("Queue depth", &periods, window.ticks, |it| [("pending", it.depth)]),
        frame,
        stats,
        window,
        stuck,
        contended,
        dead,
        latest,
    })
}
