//! `send` and `ask`: one message in, and its reply or a problem object out.

use std::io::{self, Read};

use clap::Args;
use ladework_bus::{Failure, MAX_PAYLOAD_BYTES, Options, Outcome, Payload};

use crate::app::App;
use crate::console::{print_json, print_json_text};
use crate::exit::{Exit, Result};
use crate::feed::text;

#[derive(Args)]
pub(crate) struct SendCommand {
    /// The command's name, as "messages" lists it
    name: String,
    /// Its payload, or - to read it from standard input
    #[arg(value_name = "JSON|-")]
    payload: String,
    /// An idempotency key: sending the same again prints the first reply and changes nothing
    #[arg(long)]
    key: Option<String>,
}

impl SendCommand {
    pub(crate) async fn perform(self, app: &App) -> Result {
        let payload = read_payload(&self.payload)?;
        let dispatcher = app.open().await?.dispatcher;
        let options =
            self.key.into_iter().fold(Options::new().caller(app.caller.clone()), Options::key);
        let reply = async {
            let command = dispatcher.accept(&self.name, Payload::Json(&payload?), options)?;
            let sent = dispatcher.send(command).await?;
            if sent.duplicate {
                app.console.note("This key was done before, so this is the first reply again.");
            }
            Ok(sent.reply)
        };
        print_outcome(reply.await)
    }
}

#[derive(Args)]
pub(crate) struct Ask {
    /// The query's name, as "messages" lists it
    name: String,
    /// Its payload, or - to read it from standard input
    #[arg(value_name = "JSON|-", default_value = "{}")]
    payload: String,
}

impl Ask {
    pub(crate) async fn perform(self, app: &App) -> Result {
        let payload = read_payload(&self.payload)?;
        let dispatcher = app.open().await?.dispatcher;
        let answer =
            async { dispatcher.ask(&self.name, Payload::Json(&payload?), &app.caller).await };
        print_outcome(answer.await)
    }
}

fn print_outcome(outcome: Outcome<String>) -> Result {
    match outcome {
        Ok(reply) => print_json_text(&reply).map(|()| Exit::Success),
        Err(Failure::Rejected(problem)) => print_json(&problem).map(|()| Exit::Refused),
        Err(Failure::Fault(fault)) => Err(fault.into()),
    }
}

fn read_payload(argument: &str) -> Result<Outcome<String>> {
    if argument != "-" {
        return Ok(Ok(argument.trim_start_matches(text::BYTE_ORDER_MARK).to_owned()));
    }
    let mut bytes = Vec::new();
    text::decode(io::stdin())
        .and_then(|input| input.take(MAX_PAYLOAD_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| text::unreadable("standard input", &error))?;
    if bytes.len() > MAX_PAYLOAD_BYTES {
        return Ok(Err(Failure::rejected("too_large", "the payload is past the limit of 8 MiB")));
    }
    Ok(text::utf8(&bytes).map(str::to_owned).map_err(|why| Failure::rejected("malformed", why)))
}
