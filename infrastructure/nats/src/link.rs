//! A connection to the stream.

use async_nats::jetstream::message::PublishMessage;
use async_nats::jetstream::{self, stream};
use async_nats::{ConnectOptions, ServerAddr};
use percent_encoding::percent_decode_str;

use crate::message::{Message, is_token};
use crate::{RelayError, Settings};

/// Room for a message's headers, within the size that NATS allows.
const HEADER_BYTES: usize = 512;

/// Checked settings, with the credentials taken out of the addresses.
pub(crate) struct Destination {
    pub(crate) settings: Settings,
    servers: Vec<ServerAddr>,
    user: Option<String>,
    password: Option<String>,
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
        let (mut servers, mut user, mut password) = (Vec::new(), None, None);
        for url in settings.url.split(',') {
            // The URL is not quoted: where it is malformed, any part of it may be the password.
            let server = url.trim().parse::<ServerAddr>().ok();
            let server = server.filter(|it| !it.is_websocket() && !it.host().is_empty());
            let server = server.ok_or_else(|| {
                unusable("the NATS URL must look like nats://user:password@host:4222, or tls://...")
            })?;
            let decode = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
            if user.is_none() {
                (user, password) = (server.username().map(decode), server.password().map(decode));
            }
            let mut url = server.into_inner();
            // These fail only for a URL without a host.
            let _ = (url.set_password(None), url.set_username(""));
            servers.push(ServerAddr::from_url(url).map_err(|why| unusable(&why.to_string()))?);
        }
        Ok(Self { settings, servers, user, password })
    }

    pub(crate) async fn connect(&self) -> Result<Link, RelayError> {
        let Settings { stream: name, prefix, source, root_certificates, .. } = &self.settings;
        let mut options = match (self.user.clone(), self.password.clone()) {
            (Some(user), Some(password)) => ConnectOptions::with_user_and_password(user, password),
            (Some(token), None) => ConnectOptions::with_token(token),
            _ => ConnectOptions::new(),
        };
        if let Some(path) = root_certificates {
            options = options.add_root_certificates(path.clone()).require_tls(true);
        }
        // The relay connects afresh after any trouble, so a client that it drops must give up.
        let connecting = options.name(source).max_reconnects(1).connect(&self.servers[..]);
        let client = connecting.await.map_err(|why| {
            let servers = self.servers.iter().map(|it| format!("{}:{}", it.host(), it.port()));
            let servers = servers.collect::<Vec<_>>().join(", ");
            RelayError::Nats(format!("cannot connect to NATS at {servers}: {why}"))
        })?;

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

    fn destination(url: &str) -> Result<Destination, RelayError> {
        Destination::new(Settings::new("library", url))
    }

    #[test]
    fn credentials_are_decoded_and_kept_out_of_the_addresses() {
        let found = destination("nats://relay:p%40ss@localhost:4001, localhost:4002").unwrap();
        assert_eq!(
            (found.user.as_deref(), found.password.as_deref()),
            (Some("relay"), Some("p@ss"))
        );
        let servers: Vec<_> = found.servers.iter().map(ServerAddr::as_url_str).collect();
        assert_eq!(servers, ["nats://localhost:4001", "nats://localhost:4002"]);
    }

    #[test]
    fn a_malformed_url_is_refused_without_being_quoted() {
        for url in ["nats://relay:hunter2/x@localhost", "http://relay:hunter2@localhost", ""] {
            let refusal = destination(url).err().unwrap().to_string();
            assert!(
                refusal.contains("must look like") && !refusal.contains("hunter2"),
                "{refusal}"
            );
        }
    }

    #[test]
    fn a_prefix_with_a_wildcard_or_an_empty_part_is_refused() {
        for prefix in ["library.>", "library..events", "my library", ""] {
            let settings =
                Settings { prefix: prefix.into(), ..Settings::new("library", "localhost") };
            assert!(matches!(Destination::new(settings), Err(RelayError::Settings(_))), "{prefix}");
        }
    }
}
