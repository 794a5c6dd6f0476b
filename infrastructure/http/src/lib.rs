//! Any bus as an HTTP API, with an OpenAPI document and a console for operators.

mod api;
mod body;
mod commands;
mod console;
mod dto;
mod fields;
mod guard;
mod limits;
mod probes;
mod queries;
mod redact;
mod refusal;
mod server;
mod site;
mod tokens;

pub use api::Api;
pub use dto::Dto;
pub use limits::Limits;
pub use refusal::Refusal;
pub use server::{ListenError, Server};
pub use tokens::{TokenError, Tokens};
