//! Any bus as an HTTP API, with an OpenAPI document and a console for operators.
//!
//! An [`Api`] serves `POST /commands/{Name}` and `/queries/{Name}` for everything in a bus's
//! registry, with no code per message.
//!
//! ```
//! use ladework_bus::{Answer, Bus, Outcome, Registry, View, query};
//! use ladework_http::Api;
//! use ladework_store::{Database, Schema};
//!
//! /// Greets someone by name.
//! #[query(reply = String)]
//! pub struct Greet {
//!     #[rule(chars = 1..=40)]
//!     name: String,
//! }
//!
//! struct Lobby;
//!
//! impl Answer<Greet> for Lobby {
//!     async fn answer(&self, query: &Greet, _: &View) -> Outcome<String> {
//!         Ok(format!("Hello, {}", query.name()))
//!     }
//! }
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! # let (path, stop) = (folder.path().join("lobby.db").display().to_string(), async {});
//! let database = Database::open(&path, Schema::new("lobby")).await?;
//! let bus = Bus::new(Lobby, Registry::standard().query::<Greet>(), database)?;
//!
//! let api = Api::new(bus.dispatcher().clone()).title("Lobby", "1.0");
//! let server = api.listen("127.0.0.1:0".parse()?).await?;
//! println!("try http://{}/queries/Greet?name=world", server.address());
//! server.run_until(stop).await;
//! # Ok(())
//! # }
//! ```
//!
//! | Name | For |
//! |---|---|
//! | [`Api`] | Choosing what is served, and to whom |
//! | [`Tokens`], [`TokenError`] | Bearer tokens, each with its access and its claims |
//! | `Jwts`, `JwtError` | An identity provider's JWTs, with the feature `jwt` |
//! | [`Origin`], [`PublicUrl`], [`UrlError`] | Pages of other sites, and a proxy in front |
//! | [`Limits`] | Body size, concurrent requests and timeouts |
//! | [`Server`], [`ListenError`] | Listening, and stopping gracefully |
//! | [`Dto`], [`Refusal`] | The same input, output and errors in routes of your own |

mod api;
mod body;
mod callers;
mod commands;
mod console;
mod cors;
mod dto;
mod fields;
mod guard;
#[cfg(feature = "jwt")]
mod jwt;
mod limits;
mod openapi;
mod probes;
mod queries;
mod refusal;
mod server;
mod sign_ins;
mod site;
mod tokens;
mod urls;

pub use api::Api;
pub use dto::Dto;
#[cfg(feature = "jwt")]
pub use jwt::{JwtError, Jwts};
pub use limits::Limits;
pub use refusal::Refusal;
pub use server::{ListenError, Server};
pub use tokens::{TokenError, Tokens};
pub use urls::{Origin, PublicUrl, UrlError};
