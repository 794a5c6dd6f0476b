//! Any bus as a command line and a worker program, with no code per message.
//!
//! ```no_run
//! use std::process::ExitCode;
//!
//! use ladework_bus::{Bus, Registry};
//! use ladework_cli::Program;
//! use ladework_store::Schema;
//!
//! struct Library;
//!
//! fn main() -> ExitCode {
//!     Program::new("library", "1.0.0", Schema::new("library"), |database| {
//!         Bus::new(Library, Registry::standard(), database.clone())
//!     })
//!     .about("Lends books")
//!     .example(r#"send LendBook '{"copy": "B-17", "member": "M-4"}'"#)
//!     .run()
//! }
//! ```
//!
//! That [`Program`] has `send`, `ask`, `enqueue`, `work`, `queue`, `messages`, `check`, `repair`,
//! `backup`, `restore`, `keys`, `migration`, `ddl` and `completions`. Features add more:
//!
//! | Feature | Adds |
//! |---|---|
//! | `postgres` (default) | `--db postgres://...` |
//! | `http` | `serve`, and `Program::api` |
//! | `jwt` | `serve --jwks` |
//! | `metrics` | `--metrics ADDRESS` on a worker |
//! | `nats` | `relay`, and `--nats URL` and `--inbox STREAM` on a worker |
//! | `tabular` | `import`, and `Program::importers` |
//!
//! [`Program::subcommands`] and [`Program::with_flags`] add your own, and [`Program::beside`] a
//! second context.

mod app;
mod args;
mod backup;
mod check;
mod console;
mod crew;
mod ddl;
mod exit;
mod feed;
mod help;
#[cfg(feature = "tabular")]
mod import;
mod keys;
mod logs;
mod messages;
#[cfg(feature = "metrics")]
mod metrics;
mod migration;
mod own;
mod program;
mod projections;
mod queue;
#[cfg(feature = "nats")]
mod relay;
mod send;
#[cfg(feature = "http")]
mod serve;
mod signals;
mod start;
mod work;

pub use own::Opened;
pub use program::Program;
