//! JSON Lines into the queue, in bounded memory and large transactions.

mod line;
mod lines;
mod source;
pub(crate) mod text;

use std::io;
use std::path::PathBuf;

use clap::{Args, ValueHint};
use ladework_bus::{Accepted, Caller, Dispatcher, Failure, Outcome};
use serde::Serialize;
use tokio::sync::mpsc;

pub(crate) use self::source::Source;
use self::source::Surveyed;
use crate::app::App;
use crate::console::{Console, Progress, count, print, print_json};
use crate::exit::{Exit, Result};

/// A chunk ends at the first of these. A transaction takes all the chunks that are ready.
const CHUNK_LINES: usize = 2048;
const CHUNK_BYTES: usize = 1 << 20;
const CHUNKS_AHEAD: usize = 8;

#[derive(Args)]
pub(crate) struct Enqueue {
    /// One command a line, as {"command": "NAME", "payload": {...}}; - is standard input
    #[arg(required = true, value_name = "FILE|-", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Queue the lines that have no key even if this file was fed before
    #[arg(long)]
    again: bool,
    /// Print the counts as JSON
    #[arg(long)]
    json: bool,
}

impl Enqueue {
    pub(crate) async fn perform(self, app: &App) -> Result {
        let sources = Source::open_all(&self.files)?;
        let fed = feed(sources, self.again, &app.open().await?.dispatcher, app).await?;
        if self.json { print_json(&fed) } else { print([fed.sentence()]) }?;
        Ok(Exit::refused_if(fed.invalid > 0))
    }
}

/// What became of the lines.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Fed {
    pub(crate) enqueued: u64,
    pub(crate) duplicate: u64,
    pub(crate) invalid: u64,
}

impl Fed {
    pub(crate) fn sentence(&self) -> String {
        let Self { enqueued, duplicate, invalid } = self;
        format!(
            "Enqueued {}: {duplicate} duplicate, {invalid} invalid.",
            count(*enqueued, "command")
        )
    }
}

/// Lines by their numbers, each accepted or refused.
type Chunk = Vec<(u64, Outcome<Accepted>)>;

enum Reading {
    /// So many lines that are not blank will follow.
    Counted(u64),
    Lines(Chunk),
    Failed(io::Error),
    Ended,
}

pub(crate) async fn feed(
    sources: Vec<Source>,
    again: bool,
    dispatcher: &Dispatcher,
    App { console, caller, .. }: &App,
) -> Result<Fed> {
    let mut fed = Fed::default();
    for source in sources {
        let (name, before) = (source.name.clone(), (fed.enqueued + fed.duplicate, fed.invalid));
        Feed { name: &name, dispatcher, caller, console, fed: &mut fed }
            .take(source, again)
            .await?;
        if !again && fed.enqueued + fed.duplicate > before.0 && fed.invalid > before.1 {
            console.note(format_args!(
                "The other lines of {name} were taken. Feed the corrected lines on their own: in \
                 an edited file, every line without a key counts as new."
            ));
        }
    }
    Ok(fed)
}

struct Feed<'a> {
    name: &'a str,
    dispatcher: &'a Dispatcher,
    caller: &'a Caller,
    console: &'a Console,
    fed: &'a mut Fed,
}

impl Feed<'_> {
    /// Lines are read and checked on another thread while the database takes those before them.
    async fn take(&mut self, source: Source, again: bool) -> Result<()> {
        let (sender, mut receiver) = mpsc::channel(CHUNKS_AHEAD);
        let (dispatcher, caller) = (self.dispatcher.clone(), self.caller.clone());
        tokio::task::spawn_blocking(move || {
            let end = read(source, again, &dispatcher, &caller, &sender);
            let _ = sender.blocking_send(end.map_or_else(Reading::Failed, |()| Reading::Ended));
        });

        let mut progress = Progress::new(self.console, "Enqueueing", None);
        let (mut ready, mut taken) = (Vec::new(), 0);
        while receiver.recv_many(&mut ready, CHUNKS_AHEAD).await > 0 {
            let (mut lines, mut end) = (Vec::new(), None);
            for reading in ready.drain(..) {
                match reading {
                    Reading::Counted(total) => {
                        progress = Progress::new(self.console, "Enqueueing", Some(total));
                    }
                    Reading::Lines(mut chunk) => lines.append(&mut chunk),
                    Reading::Failed(error) => end = Some(Err(text::unreadable(self.name, &error))),
                    Reading::Ended => end = Some(Ok(())),
                }
            }
            taken += lines.len() as u64;
            self.enqueue(lines).await?;
            progress.set(taken);
            if let Some(end) = end {
                return end;
            }
        }
        Err(Exit::CouldNotRun.because(format_args!("reading {} ended early", self.name)))
    }

    async fn enqueue(&mut self, lines: Chunk) -> Result<()> {
        let (mut numbers, mut commands, mut refused) = (Vec::new(), Vec::new(), Vec::new());
        for (number, line) in lines {
            match line {
                Ok(command) => {
                    numbers.push(number);
                    commands.push(command);
                }
                Err(failure) => refused.push((number, failure)),
            }
        }
        if let Some(&first) = numbers.first() {
            let outcomes = self.dispatcher.enqueue_all(commands).await;
            let outcomes = outcomes.map_err(|fault| self.stopped_at(first, &fault))?;
            for (number, outcome) in numbers.into_iter().zip(outcomes) {
                match outcome {
                    Ok(enqueued) if enqueued.duplicate => self.fed.duplicate += 1,
                    Ok(_) => self.fed.enqueued += 1,
                    Err(failure) => refused.push((number, failure)),
                }
            }
        }
        refused.sort_by_key(|(number, _)| *number);
        for (number, failure) in refused {
            match failure {
                Failure::Rejected(problem) => {
                    self.fed.invalid += 1;
                    self.console.warn(format_args!("{}: line {number}: {problem}", self.name));
                }
                Failure::Fault(fault) => return Err(self.stopped_at(number, &fault)),
            }
        }
        Ok(())
    }

    fn stopped_at(&self, number: u64, fault: &ladework_bus::Fault) -> crate::exit::Error {
        let name = self.name;
        Exit::CouldNotRun.because(format_args!("{name}: stopped at line {number}: {fault}"))
    }
}

fn read(
    source: Source,
    again: bool,
    dispatcher: &Dispatcher,
    caller: &Caller,
    sender: &mpsc::Sender<Reading>,
) -> io::Result<()> {
    let send = |reading| sender.blocking_send(reading).map_err(|_| io::ErrorKind::BrokenPipe);
    let Surveyed { mut lines, total, digest, live } = source.survey(again)?;
    total.map_or(Ok(()), |total| send(Reading::Counted(total)))?;

    let (mut chunk, mut bytes, mut position) = (Chunk::new(), 0, 0_u64);
    while let Some(line) = lines.next()? {
        position += 1;
        // Padded, so that a file's keys are appended to the index in order.
        let key = || digest.as_ref().map(|digest| format!("{digest}:{position:09}"));
        let accepted = line::accept(&line, key, dispatcher, caller);
        // After a fault nothing more is sent, or later lines would overtake this one.
        let fault = matches!(accepted, Err(Failure::Fault(_)));
        bytes += line.bytes.len();
        chunk.push((line.number, accepted));
        if fault {
            break;
        }
        if chunk.len() == CHUNK_LINES || bytes >= CHUNK_BYTES || (live && lines.would_wait()) {
            send(Reading::Lines(std::mem::take(&mut chunk)))?;
            bytes = 0;
        }
    }
    Ok(send(Reading::Lines(chunk))?)
}
