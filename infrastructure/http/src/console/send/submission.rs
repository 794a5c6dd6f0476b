//! What opening a form and posting it do.

use ladework_bus::ports::{CommandRecord, CommandState};
use ladework_bus::{Accepted, Failure, Options, Payload};
use ladework_model::Json;

use super::Desk;
use crate::console::drafts::{Draft, Sent};
use crate::console::form::{self, Entries, Source};
use crate::{Refusal, commands};

impl Desk<'_> {
    /// A form with what its address gives: some values, or a command to correct.
    pub(super) async fn start(&self, mut given: Entries) -> Result<Draft, Refusal> {
        let mut draft = Draft { entries: Entries::read(&given.encoded())?, ..Draft::default() };
        draft.entries.forget_secrets(&self.shape);
        if let Some(failed) = self.corrected(&given).await? {
            draft.entries = self.entries_of(&failed)?;
            draft.entries.set("correct", given.take("correct"));
        }
        draft.entries.set("ask", given.take("ask"));
        if !given.get("sent").is_empty() {
            draft.notices.push("This form was sent. Its command is among the Commands.".to_owned());
        } else if !given.get("draft").is_empty() {
            draft
                .notices
                .push("This form is over an hour old, or the server has restarted.".to_owned());
        }
        self.load(&mut draft).await?;
        Ok(draft)
    }

    /// Whatever goes wrong, the draft holds all that was typed.
    pub(super) async fn submit(&self, entries: Entries) -> Draft {
        let mut draft = Draft { entries, ..Draft::default() };
        draft.outcome = self.act(&mut draft).await.transpose();
        // After a fault the command may have been committed, so it goes again under the same key.
        if draft
            .outcome
            .as_ref()
            .is_some_and(|it| !it.as_ref().is_err_and(|it| it.status().is_server_error()))
        {
            draft.entries.take("key");
        }
        draft
    }

    async fn act(&self, draft: &mut Draft) -> Result<Option<Sent>, Refusal> {
        let [action, reviewed] = ["action", "reviewed"].map(|name| draft.entries.take(name));
        let earlier = self.draft(&draft.entries.take("draft"));
        draft.entries.keep_secrets(
            &self.shape,
            earlier.as_ref().map_or(&Entries::default(), |it| &it.entries),
        );
        let failed = self.corrected(&draft.entries).await?;
        if let Some(failed) = &failed {
            draft.entries.keep_secrets(&self.shape, &self.entries_of(failed)?);
        }
        let current = self.load(draft).await?;
        if draft.entries.edit_rows() {
            return Ok(None);
        }
        if !self.message.is_command() {
            draft.entries.set("ask", "1");
            return Ok(None);
        }
        let fields = match &current {
            Some(current) => {
                draft.changes = form::changes(&self.shape, &draft.entries, current);
                if draft.changes.is_empty() {
                    draft.notices.push("Nothing would change yet.".to_owned());
                    return Ok(None);
                }
                form::changed_payload(&self.shape, &draft.entries, current, &draft.changes)
            }
            None => form::payload(&self.shape, &draft.entries),
        };
        let command =
            self.accept(&fields.map_err(Failure::from)?, &draft.entries, failed.as_ref())?;
        if let Some((_, key)) = current.and(self.record()) {
            // Only what the operator has seen is sent, also if the record changed meanwhile.
            let seen = format!("{:?}", (draft.entries.get(&key), &draft.changes));
            let seen = blake3::hash(seen.as_bytes()).to_string();
            if action.is_empty() || reviewed != seen {
                draft.entries.set("reviewed", seen);
                return Ok(None);
            }
        }
        let sent = self.send(command, action == "enqueue").await?;
        draft.entries.forget_secrets(&self.shape);
        if let Some(failed) = failed {
            draft.entries.take("correct");
            draft.notices.extend(self.retire(&failed).await);
        }
        Ok(Some(sent))
    }

    fn accept(
        &self,
        fields: &Json,
        entries: &Entries,
        failed: Option<&CommandRecord>,
    ) -> Result<Accepted, Failure> {
        // An operator of all tenants corrects a command in the tenant that it was of.
        let tenant =
            failed.and_then(|it| it.envelope.subject.tenant()).map(str::parse).transpose()?;
        let caller = tenant.into_iter().fold(self.caller.clone(), |caller, tenant| {
            if caller.tenant().is_some() { caller } else { caller.as_operator().in_tenant(tenant) }
        });
        let options = Options::new().caller(caller);
        let options = match failed.map(|failed| &failed.envelope) {
            // However many people correct it, one correction runs.
            Some(old) => options.key(format!("correction:{}", old.id)).correlation(old.correlation),
            None => options.key(entries.get("key")),
        };
        commands::accept(
            &self.frame.site.operated,
            self.message.name(),
            Payload::Lenient(fields),
            options,
        )
    }

    async fn send(&self, command: Accepted, later: bool) -> Result<Sent, Failure> {
        let dispatcher = &self.frame.site.operated;
        if later {
            let queued = dispatcher.enqueue(command).await?;
            let headline = if queued.duplicate { "Already sent" } else { "Enqueued" };
            return Ok(Sent { headline, command: queued.id, reply: None });
        }
        let sent = dispatcher.send(command).await?;
        Ok(Sent {
            headline: if sent.duplicate { "Already done" } else { "Done" },
            command: sent.id,
            reply: Some(sent.reply).filter(|reply| reply != "null"),
        })
    }

    /// The dead or rejected command that a form corrects.
    async fn corrected(&self, entries: &Entries) -> Result<Option<CommandRecord>, Refusal> {
        let Ok(id) = entries.get("correct").parse() else { return Ok(None) };
        let found = self.frame.ledger.command(id).await?.filter(|it| {
            it.envelope.name == self.message.name()
                && matches!(it.state, CommandState::Dead | CommandState::Rejected)
        });
        let gone = || {
            Refusal::rejected(
                "not_found",
                format!("the command {id} has been retried, corrected or discarded meanwhile"),
            )
        };
        found.map(Some).ok_or_else(gone)
    }

    fn entries_of(&self, failed: &CommandRecord) -> Result<Entries, Refusal> {
        // What is not JSON leaves the form blank.
        let payload = serde_json::from_str(&failed.envelope.payload).unwrap_or_default();
        form::fill(
            &self.shape,
            &payload,
            Source::Command(self.frame.site.operated.store().sealer()),
        )
    }

    /// Discards a dead command whose correction has been sent, and says how that went.
    async fn retire(&self, failed: &CommandRecord) -> Option<String> {
        let id = Some(failed.envelope.id).filter(|_| failed.state == CommandState::Dead)?;
        let discarded = self.frame.ledger.discard(id).await;
        tracing::info!(%id, operator = self.caller.name(), "a dead command was corrected");
        Some(match discarded.map_err(Refusal::from) {
            Ok(()) => "The dead command that this corrects has been discarded.".to_owned(),
            Err(refusal) => {
                format!("The dead command could not be discarded: {}.", refusal.problem())
            }
        })
    }
}
