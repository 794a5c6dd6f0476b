//! The network between the program and a service, which may lose a request or a reply.

use ladework_bus::ports::{Ending, Envelope, Receipt};
use ladework_bus::{CallResult, Executor, Failure, Fault, Problem};

use super::{Rig, Told};
use crate::Check;
use crate::check::Broken;
use crate::story::{CallEnding, Step};

impl Rig {
    pub(super) async fn answer(&mut self, step: &Step, which: usize, ending: CallEnding) -> Told {
        let is_own =
            |at: &usize| self.calls[*at].envelope.subject.tenant() == step.tenant.as_deref();
        let own: Vec<_> = (0..self.calls.len()).filter(is_own).collect();
        let Some(which) = which.checked_rem(own.len()) else { return Told::line("none is open") };
        let (claimed, bus) = (self.calls.remove(own[which]), self.site.start(None, 0).bus);
        let (call, executor) = (&claimed.envelope, bus.executor());

        // To refuse is to say that nothing was done, which a service cannot once it has acted.
        let mut result = match ending {
            CallEnding::Refused if !self.performed.contains(&identity(call)) => {
                CallResult::Refused(Problem::new("refused", "the service says no"))
            }
            CallEnding::RequestLost => CallResult::Unknown("the request was lost".to_owned()),
            _ if step.mishap.is_some() => {
                self.perform(executor, call, 1).await;
                self.perform(executor, call, 2).await
            }
            _ => self.perform(executor, call, 1).await,
        };
        let broken = match &result {
            CallResult::Unknown(fault) => Some(Broken::by_fault(&call.name, fault)),
            _ => None,
        };
        if ending == CallEnding::ReplyLost {
            result = CallResult::Unknown("the reply was lost".to_owned());
        }
        let (line, ended) = match &result {
            CallResult::Done(reply) => (format!("done: {reply}"), Ending::Done(reply.clone())),
            CallResult::Refused(why) => (format!("refused: {why}"), Ending::Rejected(why.clone())),
            CallResult::Unknown(why) => {
                (format!("unknown: {why}"), Ending::Rejected(Problem::new("no_answer", why)))
            }
        };
        let mut receipt = Receipt::new(0, call.clone(), ended, Vec::new());
        receipt.position = None;
        let recorded = match executor.answer_to(call, &result) {
            Ok(answer) => self.site.end_call(&claimed, receipt, answer).await,
            Err(failure) => Err(Fault::new(failure)),
        };
        let told = Told::line(format!("{} for {}: {line}", call.name, call.subject));
        // A service may fail as it likes. Only a panic is the program's fault.
        let broken = broken.filter(|it| it.check == Check::Panics);
        recorded.map_or_else(Told::from, |()| Told { broken, ..told })
    }

    async fn perform(
        &mut self,
        executor: &Executor,
        call: &Envelope,
        attempt: usize,
    ) -> CallResult<String> {
        match executor.perform(call, attempt).await {
            Ok(reply) => {
                if !self.performed.contains(&identity(call)) {
                    self.performed.push(identity(call));
                    self.site.note_performed(call);
                }
                CallResult::Done(reply)
            }
            Err(Failure::Rejected(problem)) => CallResult::Refused(problem),
            Err(Failure::Fault(fault)) => CallResult::Unknown(fault.to_string()),
        }
    }
}

/// What a service tells a repeated call by.
fn identity(call: &Envelope) -> (String, Option<String>, String) {
    let key = call.key.clone().unwrap_or_else(|| call.id.to_string());
    (call.name.to_string(), call.subject.tenant().map(str::to_owned), key)
}
