//! A caller sends a command or asks a query.

use ladework_bus::testing::stage;
use ladework_bus::{Failure, Options, Outcome};

use super::{Process, Reception, Rig, Told};
use crate::Check;
use crate::check::Broken;
use crate::story::{Action, Letter, Mishap, Step};

impl Rig {
    /// A caller whose first try has a mishap tries again under the same key.
    pub(super) async fn send(&self, step: &Step, letter: &Letter) -> Told {
        let (mut first, _) = self.try_sending(step, letter, step.mishap).await;
        if step.mishap.is_none() || first.broken.is_some() {
            return first;
        }
        let (mut again, is_duplicate) = self.try_sending(step, letter, None).await;
        if matches!(first.reception, Reception::Accepted(_))
            && !(is_duplicate && again.reception == first.reception)
        {
            let (name, lines) = (&letter.message, [&first, &again].map(|it| it.lines.concat()));
            let detail = format!("{name} was {}, and the second time {}", lines[0], lines[1]);
            again.broken.get_or_insert(Broken::new(Check::Keys, detail));
        }
        first.lines.append(&mut again.lines);
        Told { lines: first.lines, ..again }
    }

    /// Also tells whether the key was known.
    async fn try_sending(
        &self,
        step: &Step,
        letter: &Letter,
        mishap: Option<Mishap>,
    ) -> (Told, bool) {
        let Process { bus, crash } = self.site.start(mishap, step.luck);
        let mut options = Options::new().caller(step.sender());
        if step.mishap.is_some() {
            options = options.key(format!("step-{}", step.number));
        }
        let command =
            match stage::accept(&bus, &letter.message, &letter.payload.to_string(), options) {
                Ok(command) => command,
                Err(Failure::Rejected(why)) if why.code() != "forbidden" => {
                    return (invalid(&why), false);
                }
                Err(failure) => return (told(letter, Err(failure)), false),
            };
        let sending = async {
            if matches!(step.action, Action::Enqueue(_)) {
                let is_duplicate = bus.enqueue(command).await?.duplicate;
                let line = if is_duplicate { "a duplicate" } else { "queued" };
                return Ok((Told::line(line), is_duplicate));
            }
            let sent = bus.send(command).await?;
            let mut told = told(letter, Ok(sent.reply));
            if sent.duplicate {
                told.lines[0].insert_str(0, "already ");
            }
            Ok((told, sent.duplicate))
        };
        tokio::select! {
            biased;
            sent = sending => sent.unwrap_or_else(|failure| (told(letter, Err(failure)), false)),
            () = crash.notified() => (Told::line("no answer, so it is sent again"), false),
        }
    }

    pub(super) async fn ask(&self, step: &Step, letter: &Letter) -> Told {
        let (bus, payload) = (self.site.start(None, step.luck).bus, letter.payload.to_string());
        match stage::ask(&bus, &letter.message, &payload, &step.sender()).await {
            Ok(answer) => told(letter, answer),
            Err(why) => invalid(&why),
        }
    }
}

fn invalid(why: &impl std::fmt::Display) -> Told {
    Told { reception: Reception::Invalid, ..Told::line(format!("invalid: {why}")) }
}

fn told(letter: &Letter, outcome: Outcome<String>) -> Told {
    match outcome {
        Ok(reply) => {
            let told =
                Told::line(if reply == "null" { "done".into() } else { format!("done: {reply}") });
            Told { reception: Reception::Accepted(reply), ..told }
        }
        Err(Failure::Rejected(why)) => {
            let told = Told::line(format!("rejected as {}: {why}", why.code()));
            Told { reception: Reception::Rejected, ..told }
        }
        Err(Failure::Fault(fault)) => {
            let fault = fault.to_string();
            // Without `RetryOnConflict`, that is how the loser of a race is meant to end.
            let has_lost = fault.starts_with(&format!("{} lost 1 times: ", letter.message));
            let broken = (!has_lost).then(|| Broken::by_fault(&letter.message, &fault));
            Told { broken, ..Told::line(format!("a fault: {fault}")) }
        }
    }
}
