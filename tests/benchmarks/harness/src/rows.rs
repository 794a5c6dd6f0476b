//! The lines of the table: what is compared with what, and the target.

use ladework_store::Engine;
use plain_shop::Result;

use crate::Arguments;
use crate::contestant::Contestant::{self, Apalis, ByHand, Effectum, Garde, Graphile, Ladework};
use crate::figures::{Metric, Question, grouped};
use crate::site::engine_name;
use crate::trial::{Trial, Work};

pub(crate) const HELP: &str = "\
Rows on each database (add -sqlite or -postgres for one of them):
  peers loop single invoices enqueue send http million delayed hot shared idle
  tenants projections queries
Other rows:
  latency dispatch read simulate steady build
With no row, all run except steady and build. `all` includes those.";

#[derive(Debug, Clone, Copy)]
pub(crate) enum Target {
    /// Our figure over the other is at least this.
    AtLeast(f64),
    /// Our figure over the other is at most this.
    AtMost(f64),
    /// Our figure less the other is at most this.
    Within(f64),
    /// Our figure is below this.
    Under(f64),
    /// Our figure is this or more.
    Reaches(f64),
    Zero,
    /// The figure is only reported.
    None,
}

pub(crate) struct Line {
    pub(crate) row: String,
    pub(crate) work: String,
    pub(crate) ours: (Trial, Metric),
    pub(crate) against: Option<(String, Trial, Metric)>,
    pub(crate) target: Target,
}

impl Line {
    fn new(row: &str, work: impl Into<String>, ours: Trial, metric: Metric, aim: Target) -> Self {
        let row = ours.engine.map_or(row.to_owned(), |it| format!("{row}-{}", engine_name(it)));
        Self { row, work: work.into(), ours: (ours, metric), against: None, target: aim }
    }

    fn against(self, name: impl Into<String>, trial: Trial) -> Self {
        Self { against: Some((name.into(), trial, self.ours.1)), ..self }
    }

    /// The same work, done by another.
    fn versus(self, name: &str, contestant: Contestant) -> Self {
        let trial = Trial { contestant, ..self.ours.0 };
        self.against(name, trial)
    }

    pub(crate) fn trials(&self) -> impl Iterator<Item = Trial> {
        std::iter::once(self.ours.0).chain(self.against.as_ref().map(|(_, trial, _)| *trial))
    }

    fn is_named(&self, name: &str) -> bool {
        name == "all" || name == self.row || self.row.split('-').next() == Some(name)
    }
}

/// The lines of the rows with these names, in the table's order.
pub(crate) fn select(names: &[String], arguments: &Arguments) -> Result<Vec<Line>> {
    let sizes = Sizes { count: arguments.count as usize, full: arguments.full };
    let mut lines = Vec::new();
    for engine in [Engine::Sqlite, Engine::Postgres] {
        lines.extend(sizes.drains(engine));
        lines.extend(sizes.sends(engine));
    }
    lines.extend(sizes.latency());
    lines.extend(in_process());
    lines.push(sizes.simulation());
    for engine in [Engine::Sqlite, Engine::Postgres] {
        lines.extend(sizes.growth(engine));
        lines.push(sizes.tenants(engine));
        lines.extend(sizes.projections(engine));
        lines.extend(sizes.queries(engine));
    }
    lines.extend(long_runs(arguments.minutes as usize));

    if let Some(name) = names.iter().find(|name| !lines.iter().any(|line| line.is_named(name))) {
        return Err(format!("there is no row named {name:?}\n{HELP}").into());
    }
    lines.retain(|line| match names {
        [] => !matches!(line.ours.0.work, Work::Steady | Work::BuildShop | Work::BuildModel),
        names => names.iter().any(|name| line.is_named(name)),
    });
    Ok(lines)
}

#[derive(Clone, Copy)]
struct Sizes {
    count: usize,
    full: bool,
}

fn ours(work: Work, engine: impl Into<Option<Engine>>, count: usize) -> Trial {
    Trial { work, contestant: Ladework, engine: engine.into(), count }
}

fn shown(count: usize) -> String {
    grouped(count as f64)
}

impl Sizes {
    /// A share of the count, for work that takes a commit for each command.
    fn share(self, divisor: usize) -> usize {
        if self.full { self.count } else { self.count / divisor }
    }

    fn drains(self, engine: Engine) -> Vec<Line> {
        let drain = ours(Work::Drain, engine, self.count);
        let work = format!("Drain {} `ShipOrder`s", shown(self.count));
        let line = |row, target| Line::new(row, &work, drain, Metric::Rate, target);
        let peers = match engine {
            Engine::Sqlite => [("effectum", Effectum), ("apalis-sqlite", Apalis)],
            _ => [("graphile-worker", Graphile), ("apalis-postgres", Apalis)],
        };
        let peers =
            peers.map(|(name, peer)| line("peers", Target::AtLeast(10.0)).versus(name, peer));
        let single =
            Trial { work: Work::DrainSingly, contestant: ByHand, count: self.share(20), ..drain };
        let invoices = ours(Work::DrainWithInvoices, engine, self.count);
        let enqueue = ours(Work::Enqueue, engine, self.count);
        let others = [
            line("loop", Target::AtLeast(0.6)).versus("by hand, 256 per transaction", ByHand),
            line("single", Target::AtLeast(5.0)).against(
                format!("by hand, 1 per transaction, over {}", shown(single.count)),
                single,
            ),
            Line::new("single", "Peak memory", drain, Metric::Megabytes, Target::Under(200.0)),
            Line::new(
                "invoices",
                "Orders shipped and invoiced",
                invoices,
                Metric::Rate,
                Target::None,
            ),
            Line::new("invoices", "Peak memory", invoices, Metric::Megabytes, Target::Under(200.0)),
            Line::new("enqueue", "Enqueue in bulk", enqueue, Metric::Rate, Target::AtLeast(1.0))
                .versus("apalis", Apalis),
        ];
        peers.into_iter().chain(others).collect()
    }

    fn sends(self, engine: Engine) -> [Line; 2] {
        let send = ours(Work::Send, engine, self.share(50));
        let http = ours(Work::Http, engine, self.share(5));
        [
            Line::new(
                "send",
                "One at a time, median",
                send,
                Metric::MedianMicros,
                Target::AtMost(1.5),
            )
            .versus("one transaction by hand", ByHand),
            Line::new("http", "64 HTTP clients", http, Metric::Rate, Target::AtLeast(3.0))
                .versus("axum, 1 transaction per request", ByHand),
        ]
    }

    fn latency(self) -> [Line; 2] {
        let trial = ours(Work::Latency, Engine::Postgres, self.count / 200);
        [("median", Metric::MedianMicros), ("p99", Metric::P99Micros)].map(|(name, metric)| {
            let work = format!("Enqueue to handler start, {name}");
            Line::new("latency", work, trial, metric, Target::AtMost(1.0))
                .versus("graphile-worker", Graphile)
        })
    }

    fn simulation(self) -> Line {
        let trial = ours(Work::Simulate, None, 2 * self.count);
        let work = format!("Simulate {} steps of the shop, on one core", shown(trial.count));
        Line::new("simulate", work, trial, Metric::Rate, Target::Reaches(50_000.0))
    }

    fn growth(self, engine: Engine) -> Vec<Line> {
        let many = shown(self.count);
        let cases = [
            ("million", format!("Drain {}", shown(self.count * 10)), Work::DrainMany, 10),
            ("delayed", format!("Drain beside {many} delayed"), Work::DrainBesideDelayed, 1),
            ("hot", "Drain with half on one subject".to_owned(), Work::DrainHotSubject, 1),
        ];
        let lines = cases.into_iter().flat_map(|(row, name, work, times)| {
            let trial = ours(work, engine, self.count * times);
            [
                Line::new(row, name, trial, Metric::Rate, Target::AtLeast(0.7))
                    .against(format!("its drain of {many}"), ours(Work::Drain, engine, self.count)),
                Line::new(row, "Peak memory", trial, Metric::Megabytes, Target::Under(200.0)),
            ]
        });
        let idle = ours(Work::Idle, engine, 1);
        let idle =
            Line::new("idle", "Idle worker", idle, Metric::PercentOfCore, Target::Under(1.0));
        lines.chain(self.sharing(engine)).chain([idle]).collect()
    }

    fn sharing(self, engine: Engine) -> Vec<Line> {
        let count = self.count / 5;
        let sales = |shared, workers, count| {
            ours(Work::Sell { shared, workers, tenants: 0 }, engine, count)
        };
        let row = |work: String, trial, least| {
            Line::new("shared", work, trial, Metric::Rate, Target::AtLeast(least))
        };
        let workers = [(1, "one worker"), (2, "two workers")].into_iter().take(engine.pick(1, 2));
        let against_apart = workers.map(|(workers, name)| {
            row(
                format!("{} on one aggregate, {name}", shown(count)),
                sales(true, workers, count),
                0.34,
            )
            .against("as many that share nothing", sales(false, workers, count))
        });
        let many =
            row(format!("{} on one aggregate", shown(10 * count)), sales(true, 1, 10 * count), 0.7);
        let many = many.against(format!("its drain of {}", shown(count)), sales(true, 1, count));
        against_apart.chain([many]).collect()
    }

    fn tenants(self, engine: Engine) -> Line {
        let sales =
            |tenants| ours(Work::Sell { shared: false, workers: 1, tenants }, engine, self.count);
        let work = format!("{} commands of 1,000 tenants", shown(self.count));
        Line::new("tenants", work, sales(1000), Metric::Rate, Target::AtLeast(0.8))
            .against("a schema without tenants", sales(0))
    }

    fn projections(self, engine: Engine) -> [Line; 2] {
        [(1, "one worker"), (4, "four workers")].map(|(workers, name)| {
            let drain = |kept| ours(Work::Project { kept, workers }, engine, self.count);
            let work = format!("Drain {}, {name}", shown(self.count));
            Line::new("projections", work, drain(true), Metric::Rate, Target::AtLeast(0.9))
                .against("the same without projections", drain(false))
        })
    }

    fn queries(self, engine: Engine) -> [Line; 4] {
        let [many, few] = [self.count * 10, self.count / 10].map(|it| ours(Work::Ask, engine, it));
        Question::ALL.map(|question| {
            let work = format!("{}, at {} rows", question.title(), shown(many.count));
            Line::new("queries", work, many, Metric::Asked(question), Target::AtMost(2.0))
                .against(format!("at {}", shown(few.count)), few)
        })
    }
}

fn in_process() -> [Line; 3] {
    let dispatch = ours(Work::Dispatch, None, 100_000_000);
    let read = ours(Work::Read, None, 200_000);
    [
        Line::new("dispatch", "Typed dispatch", dispatch, Metric::Nanos, Target::Within(10.0))
            .versus("a direct async call", ByHand),
        Line::new("dispatch", "In all those calls", dispatch, Metric::Allocations, Target::Zero),
        Line::new("read", "Read a 3-line `PlaceOrder`", read, Metric::Nanos, Target::AtMost(1.0))
            .versus("serde_json, then garde", Garde),
    ]
}

fn long_runs(minutes: usize) -> [Line; 3] {
    let steady = ours(Work::Steady, Engine::Postgres, minutes);
    let work = format!("Last fifth of {minutes} min at full load");
    let build = |name, work, limit| {
        Line::new("build", name, ours(work, None, 1), Metric::Seconds, Target::Under(limit))
    };
    [
        Line {
            against: Some(("its first fifth".to_owned(), steady, Metric::EarlyRate)),
            ..Line::new("steady", work, steady, Metric::Rate, Target::AtLeast(0.9))
        },
        build("Cold build of the README's first command", Work::BuildShop, 300.0),
        build("Cold build with only `ladework-model`", Work::BuildModel, 45.0),
    ]
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    fn rows(names: &[&str]) -> Result<Vec<String>> {
        let arguments = Arguments::parse_from([&["benchmarks"], names].concat());
        let mut rows: Vec<_> =
            select(&arguments.rows, &arguments)?.into_iter().map(|line| line.row).collect();
        rows.dedup();
        Ok(rows)
    }

    #[test]
    fn a_row_is_named_for_both_databases_or_for_one() {
        let found = rows(&["loop", "hot-postgres"]).unwrap();
        assert_eq!(found, ["loop-sqlite", "loop-postgres", "hot-postgres"]);
    }

    #[test]
    fn the_help_names_every_row() {
        for row in rows(&["all"]).unwrap() {
            let name = row.split('-').next().unwrap();
            assert!(HELP.split_whitespace().any(|word| word == name), "{name}");
        }
    }

    #[test]
    fn an_unknown_row_is_refused() {
        assert!(rows(&["lop"]).unwrap_err().to_string().contains("no row named \"lop\""));
    }
}
