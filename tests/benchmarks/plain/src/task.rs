//! What the harness asks of a contestant's process, and what it gets back.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// What a contestant is to do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Action {
    /// Create the queue, and enqueue the shipments in bulk.
    Enqueue,
    /// Run the queued shipments.
    Drain,
    /// Sell from `stocks` different stocks of so many `tenants`, with so many `workers`.
    Sell,
    /// Ship with so many `workers`, with or without projections.
    Project,
    /// Time the queries, on `count` orders and as many products.
    Ask,
    /// Ship one order after another, with no queue.
    Send,
    /// Ship orders over HTTP until killed.
    Serve,
    /// Time single commands from their enqueueing to their handler.
    Latency,
    /// Keep a worker busy for `count` minutes.
    Steady,
    /// Call a function in a loop.
    Call,
}

/// One piece of work.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Task {
    /// Who is to do it, for a program that has more than one contestant.
    pub contestant: String,
    /// What to do.
    pub action: Action,
    /// The shop's database: a file or a URL.
    pub database: String,
    /// A folder for further files.
    pub folder: PathBuf,
    /// How many commands or calls.
    pub count: usize,
    /// Batch sizes and the like.
    pub settings: BTreeMap<String, usize>,
}

impl Task {
    /// The environment variable that holds the task, as JSON.
    pub const VARIABLE: &str = "LADEWORK_BENCHMARK_TASK";

    /// The task of this process, if it has one.
    pub fn given() -> Result<Option<Self>> {
        let text = std::env::var(Self::VARIABLE).ok();
        Ok(text.map(|text| serde_json::from_str(&text)).transpose()?)
    }

    /// The task of a program that only the harness starts.
    pub fn required() -> Result<Self> {
        Ok(Self::given()?.ok_or("run this through: cargo run --release -p ladework-benchmarks")?)
    }

    /// One of the settings.
    pub fn setting(&self, name: &str) -> Result<usize> {
        Ok(*self.settings.get(name).ok_or_else(|| format!("the setting {name} is missing"))?)
    }

    /// Whether the database is a PostgreSQL.
    pub fn is_on_postgres(&self) -> bool {
        self.database.starts_with("postgres://")
    }

    /// The error of a contestant that does not do this.
    pub fn unknown(&self) -> Error {
        format!("{} cannot {:?}", self.contestant, self.action).into()
    }
}

/// What a contestant measured. Its start-up is no part of it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Report {
    /// How long the whole task took.
    pub seconds: f64,
    /// Microseconds for each command, or the rate in each stretch of a steady load.
    pub samples: Vec<f64>,
    /// Allocations in a loop of calls, or orders in a steady load.
    pub counted: usize,
}

impl Report {
    /// Of a task that has just ended.
    pub fn since(started: Instant) -> Self {
        Self { seconds: started.elapsed().as_secs_f64(), ..Self::default() }
    }

    /// Adds the time of one command.
    pub fn sample(&mut self, time: Duration) {
        self.samples.push(time.as_secs_f64() * 1e6);
    }

    /// Hands it to the harness.
    pub fn print(&self) -> Result<()> {
        println!("{}", serde_json::to_string(self)?);
        Ok(())
    }
}
