//! Runs the benchmarks and prints their table. `docs/benchmarks.md` describes the method.
//!
//! A [row](rows) of the table compares [trials](trial). A trial puts one [contestant] to one piece
//! of work, in a process of its own and on a fresh [copy](site) of the shop's database.

#![expect(clippy::cast_precision_loss, reason = "counts stay far below 2^52")]

mod contestant;
mod figures;
mod lab;
mod orders;
mod postgres;
mod program;
mod rows;
mod settings;
mod site;
mod table;
mod trial;
mod verify;

use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use plain_shop::{Result, Task};

use crate::contestant::Contestant;
use crate::figures::Results;
use crate::lab::Lab;
use crate::trial::Trial;

/// As in the shop's programs. The hand-written contestants get it too.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Measures Ladework against job queues and hand-written code, and prints a Markdown table
#[derive(Parser)]
#[command(after_help = rows::HELP)]
struct Arguments {
    /// The rows to run, such as `peers` or `loop-sqlite`
    rows: Vec<String>,
    /// How often each trial runs; the table has the medians
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..=99))]
    rounds: u32,
    /// Commands in a drain; the other counts are in proportion
    #[arg(long, default_value_t = 100_000, value_parser = clap::value_parser!(u32).range(1000..=900_000))]
    count: u32,
    /// Give the `single`, `send` and `http` rows the whole count too
    #[arg(long)]
    full: bool,
    /// The length of the `steady` row
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=60))]
    minutes: u32,
    /// Run one contestant, and print its figures without a table
    #[arg(long, value_name = "CONTESTANT", conflicts_with = "write")]
    only: Option<Contestant>,
    /// Change one of that contestant's settings, such as batch=500
    #[arg(long, value_name = "NAME=NUMBER", requires = "only", value_parser = settings::setting)]
    set: Vec<(String, usize)>,
    /// Try each rival with every candidate in tests/benchmarks/settings.txt
    #[arg(long, conflicts_with = "set")]
    sweep: bool,
    /// Replace these rows in docs/benchmarks.md; with --sweep, put the best candidates first
    #[arg(long)]
    write: bool,
}

#[tokio::main]
async fn main() -> ExitCode {
    let outcome = match Task::given() {
        Ok(Some(task)) => contestant::perform(&task).await,
        Ok(None) => tokio::select! {
            // First, so that the handler is in place, and Ctrl-C removes the scratch folder.
            biased;
            _ = tokio::signal::ctrl_c() => Err("interrupted".into()),
            outcome = run(Arguments::parse()) => outcome,
        },
        Err(error) => Err(error),
    };
    if let Err(error) = outcome {
        let causes = std::iter::successors(error.source(), |cause| cause.source());
        eprintln!("{}", causes.fold(format!("error: {error}"), |text, it| format!("{text}: {it}")));
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

async fn run(arguments: Arguments) -> Result<()> {
    let lines = rows::select(&arguments.rows, &arguments)?;
    let mut trials = Vec::<Trial>::new();
    for trial in lines.iter().flat_map(rows::Line::trials) {
        if !trials.contains(&trial) && arguments.only.is_none_or(|only| only == trial.contestant) {
            trials.push(trial);
        }
    }
    if arguments.sweep {
        trials.retain(settings::has_candidates);
    }
    if trials.is_empty() {
        return Err("these rows have no trial for that --only or --sweep".into());
    }
    if cfg!(debug_assertions) {
        return Err("a debug build says nothing about speed; add --release to cargo run".into());
    }

    let mut lab = Lab::open(&arguments, &trials)?;
    if arguments.sweep {
        return settings::sweep(&trials, &mut lab, arguments.rounds, arguments.write).await;
    }
    let (mut results, started) = (Results::default(), Instant::now());
    for round in 1..=arguments.rounds {
        for trial in trials.iter().filter(|trial| round == 1 || trial.work.is_repeated()) {
            eprint!("round {round}, {trial}: ");
            let figures = trial.run(&mut lab).await?;
            eprintln!("{figures}");
            results.add(*trial, figures);
        }
        // So that no contestant always runs in the wake of the same one.
        trials.reverse();
    }
    eprintln!("The trials took {:.0} s.\n", started.elapsed().as_secs_f64());

    if arguments.only.is_some() {
        print!("{results}");
        return Ok(());
    }
    let table = table::Table::new(&lines, &results, &lab.hardware()?, arguments.rounds)?;
    println!("{table}");
    if arguments.write {
        let order = rows::select(&["all".to_owned()], &arguments)?;
        table.write_into(&program::workspace().join("docs/benchmarks.md"), &order)?;
    }
    Ok(())
}
