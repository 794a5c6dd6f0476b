//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use clap_complete::Shell;

const EXAMPLES: &str = "\
Examples:
  ladework new library
  ladework add aggregate Loan
  ladework add command RenewLoan --on Loan

Exit codes: 0 success, 1 input refused, 2 wrong usage, 3 could not run";

const NEW_EXAMPLES: &str = "\
Examples:
  ladework new library
  ladework new library --toolkit ../ladework
  ladework new . --name library --toolkit file:///srv/git/ladework.git";

const ADD_EXAMPLES: &str = "\
Examples:
  ladework add value Isbn
  ladework add status LoanStatus
  ladework add aggregate Loan
  ladework add command RenewLoan --on Loan
  ladework add query GetLoan --on Loan
  ladework add list Loans --on Loan
  ladework add projection LoansByBook --on Loan
  ladework add call SendReminder --on Loan
  ladework add process Refund";

/// Starts a layered workspace on the Ladework toolkit, and adds to it
#[derive(Parser)]
#[command(name = "ladework", version, after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) action: Action,
}

#[derive(Subcommand)]
pub(crate) enum Action {
    /// Makes a workspace with a small model, a worker, an HTTP API and tests
    #[command(after_help = NEW_EXAMPLES)]
    New {
        /// A folder that is empty or does not exist yet
        dir: PathBuf,
        /// Where the toolkit's crates come from [default: the checkout that built this program]
        #[arg(long, value_name = "PATH|GIT_URL", env = "LADEWORK_TOOLKIT")]
        toolkit: Option<String>,
        /// The name of the project and its program [default: the folder's]
        #[arg(long)]
        name: Option<String>,
    },
    /// Writes a new part of the project that the current folder is in, and registers it
    #[command(after_help = ADD_EXAMPLES)]
    Add {
        #[command(subcommand)]
        part: Part,
    },
    /// Prints a shell's completion script
    #[command(after_help = "Examples:\n  source <(ladework completions bash)")]
    Completions { shell: Shell },
}

#[derive(Subcommand)]
pub(crate) enum Part {
    /// A value object, with a test of its laws
    #[command(after_help = "Examples:\n  ladework add value Isbn")]
    Value(Named),
    /// A status with its table of transitions, and the data that its states hold
    #[command(after_help = "Examples:\n  ladework add status LoanStatus")]
    Status(Named),
    /// An aggregate with its key, an event, its table and a migration for each database
    #[command(after_help = "Examples:\n  ladework add aggregate Loan")]
    Aggregate(Named),
    /// A command and its handler
    #[command(after_help = "Examples:\n  ladework add command RenewLoan --on Loan")]
    Command(Message),
    /// A query, its reply and its handler
    #[command(after_help = "Examples:\n  ladework add query GetLoan --on Loan")]
    Query(Message),
    /// A list of aggregates, with a query that pages through it
    #[command(after_help = "Examples:\n  ladework add list Loans --on Loan")]
    List(Reading),
    /// Sums that each commit keeps up, with a query that reads them
    #[command(after_help = "Examples:\n  ladework add projection LoansByBook --on Loan")]
    Projection(Reading),
    /// A call to another service, what performs it, and the handler of its answer
    #[command(after_help = "Examples:\n  ladework add call SendReminder --on Loan")]
    Call(Message),
    /// An aggregate that waits for a call, with its steps, a timer, its table and a test
    #[command(after_help = "Examples:\n  ladework add process Refund")]
    Process(Named),
}

#[derive(Args)]
pub(crate) struct Named {
    /// The name of the type
    pub(crate) name: String,
}

#[derive(Args)]
pub(crate) struct Message {
    /// The name of the type
    pub(crate) name: String,
    /// The aggregate that it is about, which its handler loads
    #[arg(long, value_name = "AGGREGATE")]
    pub(crate) on: Option<String>,
}

#[derive(Args)]
pub(crate) struct Reading {
    /// The name of the type
    pub(crate) name: String,
    /// The aggregate that it is made from
    #[arg(long, value_name = "AGGREGATE")]
    pub(crate) on: String,
}
