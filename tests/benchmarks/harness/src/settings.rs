//! The rivals' settings, and the sweep that finds their best.
//!
//! `settings.txt` has a paragraph for each trial: its name, then one candidate a line. The first
//! candidate is the one in use.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use plain_shop::Result;

use crate::contestant::Contestant;
use crate::figures::{Metric, Results};
use crate::lab::Lab;
use crate::program::workspace;
use crate::trial::{Trial, Work};

/// Reads `name=number`.
pub(crate) fn setting(text: &str) -> Result<(String, usize)> {
    let pair = text.split_once('=');
    let pair = pair.and_then(|(name, number)| Some((name.to_owned(), number.parse().ok()?)));
    let advice = || format!("{text:?} should be a name and a number above 0, such as batch=500");
    Ok(pair.filter(|(_, number)| *number > 0).ok_or_else(advice)?)
}

/// Ladework's are its defaults, and the loops' batches are what their rows compare.
pub(crate) fn of(trial: Trial) -> Result<BTreeMap<String, usize>> {
    let worker = ladework_worker::Settings::default();
    let fixed: &[(&str, usize)] = match (trial.contestant, trial.work) {
        (Contestant::Ladework, Work::Enqueue) => &[("chunk", 10_000)],
        (_, Work::Sell { shared, workers, tenants }) => &[
            ("stocks", if shared { 1 } else { trial.count }),
            ("workers", workers),
            ("tenants", tenants),
        ],
        (_, Work::Project { kept, workers }) => &[("kept", kept.into()), ("workers", workers)],
        (Contestant::Ladework, _) => {
            &[("batch", worker.batch), ("concurrency", worker.concurrency)]
        }
        (Contestant::ByHand, Work::Drain) => &[("batch", 256)],
        (Contestant::ByHand, Work::DrainSingly) => &[("batch", 1)],
        _ => {
            let text = fs::read_to_string(file())?;
            let best = candidates(&text, &trial.to_string()).first().copied().unwrap_or_default();
            return best.split_whitespace().map(setting).collect();
        }
    };
    Ok(fixed.iter().map(|(name, number)| ((*name).to_owned(), *number)).collect())
}

/// Runs every candidate of these trials, prints them from best to worst, and can store that order.
pub(crate) async fn sweep(trials: &[Trial], lab: &mut Lab, rounds: u32, write: bool) -> Result<()> {
    for trial in trials {
        let (text, name) = (fs::read_to_string(file())?, trial.to_string());
        let listed = candidates(&text, &name);
        let mut runs: Vec<_> = listed.iter().map(|line| (*line, Results::default())).collect();
        for _ in 0..rounds {
            for (line, results) in &mut runs {
                lab.settings = line.split_whitespace().map(setting).collect::<Result<_>>()?;
                let figures = trial.run(lab).await?;
                eprintln!("{name}, {}: {figures}", line.trim());
                results.add(*trial, figures);
            }
            runs.reverse();
        }
        // A lower latency is better, and so is a higher rate.
        let cost = |results: &Results| {
            let rate = results.median(*trial, Metric::Rate).map(|rate| -rate);
            rate.or(results.median(*trial, Metric::MedianMicros)).unwrap_or(f64::INFINITY)
        };
        runs.sort_by(|(_, one), (_, other)| cost(one).total_cmp(&cost(other)));
        for (line, results) in &runs {
            print!("{:<64}{results}", line.trim());
        }
        if write {
            let ranked: Vec<_> = runs.iter().map(|(line, _)| *line).collect();
            let paragraph = |lines: &[&str]| format!("{name}\n{}", lines.join("\n"));
            fs::write(file(), text.replace(&paragraph(&listed), &paragraph(&ranked)))?;
        }
    }
    Ok(())
}

/// Whether a sweep has anything to choose between.
pub(crate) fn has_candidates(trial: &Trial) -> bool {
    fs::read_to_string(file()).is_ok_and(|text| !candidates(&text, &trial.to_string()).is_empty())
}

fn file() -> PathBuf {
    workspace().join("tests/benchmarks/settings.txt")
}

fn candidates<'a>(text: &'a str, trial: &str) -> Vec<&'a str> {
    let paragraph = text.lines().skip_while(|line| *line != trial).skip(1);
    paragraph.take_while(|line| !line.is_empty()).collect()
}
