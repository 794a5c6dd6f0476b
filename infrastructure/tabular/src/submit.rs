//! Hands a batch of commands to the bus.

use futures_util::future::join_all;
use ladework_bus::{Accepted, Caller, Dispatcher, Failure, Fault, Json, Options, Payload, Sent};

use crate::batch::{Entry, Sequence, State, complete, key};
use crate::reader::Reader;
use crate::table::Row;
use crate::{Mode, Problem, Verdict};

pub(crate) struct Submitter<'a> {
    pub(crate) reader: &'a Reader,
    pub(crate) dispatcher: &'a Dispatcher,
    pub(crate) caller: &'a Caller,
    pub(crate) mode: Mode,
}

struct Rejection {
    cause: ladework_bus::Problem,
    /// The command, if it was only rehearsed for the queue.
    unsent: Option<Box<Accepted>>,
}

impl Submitter<'_> {
    /// Subjects run at the same time, and so share commits. No entry comes back `Ready`.
    pub(crate) async fn submit(&self, batch: Vec<Sequence>) -> Vec<Entry> {
        let sequences = join_all(batch.into_iter().map(|sequence| self.in_order(sequence))).await;
        let mut entries: Vec<_> = sequences.into_iter().flatten().collect();
        if self.mode == Mode::Enqueue {
            self.enqueue(&mut entries).await;
        }
        entries
    }

    async fn in_order(&self, sequence: Sequence) -> Sequence {
        let mut settled = Vec::with_capacity(sequence.len());
        for mut entry in sequence {
            if let State::Ready(command) = entry.state {
                entry.state = self.attempt(command, &entry.rows).await;
            }
            let failed = matches!(entry.state, State::Failed(_));
            settled.push(entry);
            if failed {
                break;
            }
        }
        settled
    }

    async fn attempt(&self, command: Box<Accepted>, rows: &[Row]) -> State {
        let mut rejection = match self.dispatch(command).await {
            Ok(state) => return state,
            Err(rejection) => rejection,
        };
        match self.reconsider(rows).await {
            Ok(Some(State::Ready(amended))) => match self.dispatch(amended).await {
                Ok(state) => return state,
                Err(again) => rejection = again,
            },
            Ok(Some(state)) => return state,
            Err(Failure::Fault(fault)) => return State::Failed(fault.to_string()),
            Ok(None) | Err(Failure::Rejected(_)) => {}
        }
        // Commands ahead in the queue may yet create the subject or move it on.
        let premature = matches!(rejection.cause.code(), "not_found" | "illegal_transition");
        match rejection.unsent {
            Some(command) if premature => State::Ready(command),
            _ => State::Refused(self.locate(rows, &rejection.cause)),
        }
    }

    /// A command for the queue is rehearsed first, so that a stored record is never queued again.
    async fn dispatch(&self, command: Box<Accepted>) -> Result<State, Rejection> {
        let (outcome, unsent) = match self.mode {
            Mode::Run => (self.dispatcher.send(*command).await, None),
            Mode::DryRun => (self.dispatcher.rehearse(&command).await, None),
            Mode::Enqueue => (self.dispatcher.rehearse(&command).await, Some(command)),
        };
        Ok(match outcome {
            Ok(sent) if self.changed_nothing(&sent) => State::Duplicate,
            Ok(_) => unsent.map_or(State::Imported, State::Ready),
            Err(Failure::Fault(fault)) => State::Failed(fault.to_string()),
            Err(Failure::Rejected(cause)) if cause.code() == "key_pending" => State::Duplicate,
            Err(Failure::Rejected(cause)) => return Err(Rejection { cause, unsent }),
        })
    }

    fn changed_nothing(&self, sent: &Sent) -> bool {
        let says_so = |unchanged: fn(&Json) -> bool| {
            serde_json::from_str(&sent.reply).is_ok_and(|reply| unchanged(&reply))
        };
        sent.duplicate || self.reader.layout.unchanged.is_some_and(says_so)
    }

    /// What becomes of a rejected record instead, if the layout knows better.
    async fn reconsider(&self, rows: &[Row]) -> Result<Option<State>, Failure> {
        let layout = &self.reader.layout;
        let Some(((query, judge), subject)) = layout.reconsider.zip(layout.subject) else {
            return Ok(None);
        };
        let (mut record, ..) = complete(self.reader, rows);
        let question =
            serde_json::json!({ layout.fields[subject].name.as_str(): record.value(subject) });
        let answer = self.dispatcher.ask(query, Payload::Lenient(&question), self.caller).await?;
        let answer = serde_json::from_str(&answer).map_err(Fault::new)?;
        // The key stays that of the record as written, which is what a second import will send.
        let options = Options::new().caller(self.caller.clone());
        let options = options.derived_key(key(layout.command, &record.payload()));
        Ok(match judge(&mut record, &answer) {
            Verdict::Refused => None,
            Verdict::Duplicate => Some(State::Duplicate),
            Verdict::Amended => {
                let payload = record.payload();
                let command =
                    self.dispatcher.accept(layout.command, Payload::Lenient(&payload), options)?;
                Some(State::Ready(Box::new(command)))
            }
        })
    }

    /// Reads the record again: few are refused, and keeping all would cost memory.
    fn locate(&self, rows: &[Row], refusal: &ladework_bus::Problem) -> Vec<Problem> {
        complete(self.reader, rows).0.locate(refusal)
    }

    async fn enqueue(&self, entries: &mut [Entry]) {
        let (mut commands, mut queued) = (Vec::new(), Vec::new());
        for entry in entries {
            match std::mem::replace(&mut entry.state, State::Imported) {
                State::Ready(command) => {
                    commands.push(*command);
                    queued.push(entry);
                }
                settled => entry.state = settled,
            }
        }
        if commands.is_empty() {
            return;
        }
        let outcomes = self.dispatcher.enqueue_all(commands).await;
        let outcomes = outcomes.unwrap_or_else(|fault| vec![Err(fault.into()); queued.len()]);
        for (entry, outcome) in queued.into_iter().zip(outcomes) {
            entry.state = match outcome {
                Ok(enqueued) if enqueued.duplicate => State::Duplicate,
                Ok(_) => State::Imported,
                Err(Failure::Rejected(refusal)) => {
                    State::Refused(self.locate(&entry.rows, &refusal))
                }
                Err(Failure::Fault(fault)) => State::Failed(fault.to_string()),
            };
        }
    }
}
