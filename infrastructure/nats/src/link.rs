//! A connection to the stream.

use async_nats::jetstream::message::PublishMessage;
use async_nats::jetstream::{self, stream};

use crate::message::{Message, is_token};
use crate::servers::Servers;
use crate::{RelayError, Settings};

/// Room for a message's headers, within the size that NATS allows.
const HEADER_BYTES: usize = 512;

/// Checked settings.
pub(crate) struct Destination {
    pub(crate) settings: Settings,
    servers: Servers,
}

impl Destination {
    pub(crate) fn new(settings: Settings) -> Result<Self, RelayError> {
        let unusable = |why: &str| RelayError::Settings(why.to_owned());
        if !is_token(&settings.stream) {
            return Err(unusable("a stream's name takes only letters, digits, - and _"));
        }
        if !settings.prefix.split('.').all(is_token) {
            return Err(unusable(
                "a subject prefix takes only letters, digits, - and _, with dots between",
            ));
        }
        let servers = Servers::new(&settings.url, settings.root_certificates.clone())?;
        Ok(Self { settings, servers })
    }

    pub(crate) async fn connect(&self) -> Result<Link, RelayError> {
        let Settings { stream: name, prefix, source, .. } = &self.settings;
        let client = self.servers.connect(source).await?;
        let server_limit = client.server_info().max_payload;
        let context = jetstream::new(client);
        let wanted = stream::Config {
            name: name.clone(),
            subjects: vec![format!("{prefix}.>")],
            duplicate_window: self.settings.duplicate_window,
            ..stream::Config::default()
        };
        let stream = context.get_or_create_stream(wanted).await.map_err(|why| {
            RelayError::Nats(format!("cannot open or create the JetStream stream {name}: {why}"))
        })?;
        let stream_limit = usize::try_from(stream.cached_info().config.max_message_size).ok();
        let limit = stream_limit.filter(|limit| *limit > 0).unwrap_or(usize::MAX).min(server_limit);
        Ok(Link { context, stream: name.clone(), largest_body: limit.saturating_sub(HEADER_BYTES) })
    }
}

pub(crate) struct Link {
    context: jetstream::Context,
    stream: String,
    pub(crate) largest_body: usize,
}

impl Link {
    /// Returns once the stream has stored the message, with whether it had it already.
    pub(crate) async fn publish(&self, message: Message) -> Result<bool, RelayError> {
        let Message { subject, id, body } = message;
        let publish = PublishMessage::build()
            .message_id(id.to_string())
            .header("Content-Type", "application/cloudevents+json")
            .payload(body.into());
        let stored = async { self.context.send_publish(subject.clone(), publish).await?.await };
        let refused = |why: &dyn std::fmt::Display| {
            RelayError::Nats(format!("the stream {} did not take {subject}: {why}", self.stream))
        };
        let receipt = stored.await.map_err(|why| refused(&why))?;
        // The server would check this for a `Nats-Expected-Stream` header. But NATS 2.9 keeps that
        // in the message, where it makes every mirror and source refuse it.
        if receipt.stream != self.stream {
            return Err(refused(&format_args!("that subject belongs to {}", receipt.stream)));
        }
        Ok(receipt.duplicate)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_prefix_with_a_wildcard_or_an_empty_part_is_refused() {
        for prefix in ["library.>", "library..events", "my library", ""] {
            let settings =
                Settings { prefix: prefix.into(), ..Settings::new("library", "localhost") };
            assert!(matches!(Destination::new(settings), Err(RelayError::Settings(_))), "{prefix}");
        }
    }
}
