//! Tries stored commands and events on this build's rules, without running anything.

use ladework_model::{ReadError, Reading, Violation, Violations};

use super::Dispatcher;
use crate::Payload;
use crate::executor::upcast;
use crate::inbox::UNREAD;
use crate::ports::{Envelope, RecordedEvent};

impl Dispatcher {
    /// Reads a stored command or call as a worker would. No violation quotes a secret.
    pub fn check_command(&self, command: &Envelope) -> Result<(), Violations> {
        if command.name == UNREAD {
            let read = self.executor.read_again(command).map(drop);
            return read.map_err(|why| Violation::new("unreadable", why.to_string()).into());
        }
        let known = self.executor.catalog.stored_type(&command.name);
        let known = known.filter(|known| known.version >= command.version);
        let known = known.ok_or_else(|| unknown(&command.name, command.version))?;
        let read = if command.version == Envelope::AS_SENT {
            (known.read)(Reading::api().at(command.accepted_at), Payload::Json(&command.payload))
        } else {
            upcast(&command.payload, command.version..known.version, known.upcast).and_then(
                |text| (known.read)(self.stored().at(command.accepted_at), Payload::Json(&text)),
            )
        };
        read.map(drop).map_err(violations)
    }

    /// Reads a logged event through its upcasters and its rules. No violation quotes a secret.
    pub fn check_event(&self, event: &RecordedEvent) -> Result<(), Violations> {
        let read = self.executor.catalog.events.read(event, self.store.sealer());
        read.ok_or_else(|| unknown(&event.name, event.version))?.map(drop).map_err(violations)
    }
}

fn unknown(name: &str, version: u32) -> Violation {
    Violation::new("unknown", format!("this program has no type for {name} at version {version}"))
}

fn violations(error: ReadError) -> Violations {
    match error {
        ReadError::Invalid(violations) => violations,
        other => Violation::new("unreadable", other.to_string()).into(),
    }
}
