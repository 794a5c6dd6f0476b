//! Puts a program's own name and examples into `--help`, and prints completion scripts.

use clap::builder::PossibleValuesParser;
use clap::{Command, CommandFactory};
use clap_complete::Shell;
use ladework_bus::MessageInfo;

use crate::app::{App, Context};
use crate::args::{MainArgs, WorkerArgs};
use crate::exit::{Exit, Result};
use crate::own;
use crate::program::Identity;

/// Shown under their subcommand, after the program's own.
const EXAMPLES: &[&str] = &[
    "send NAME - --key request-17 < payload.json",
    "ask NAME - < payload.json",
    "messages",
    "messages NAME",
    "enqueue commands.jsonl",
    "enqueue - --again < commands.jsonl",
    "work --drain commands.jsonl",
    "work --db postgres://app@localhost/app --log-format json",
    "queue stats --json",
    "queue list --state rejected",
    "queue retry --all",
    "queue pause NAME",
    "check --json",
    "repair NAME --dry-run",
    "projections list",
    "projections rebuild NAME",
    "backup monday.db",
    "restore monday.db",
    "import KIND FILE --dry-run --rejects refused.csv",
    "serve --listen 127.0.0.1:3000",
    "relay --nats nats://localhost:4222",
    "keys new",
    "keys rotate",
    "migration new add_notes",
    "migration new tidy --rename loans.borrower=reader --drop loans.note",
    "ddl --engine postgres",
    "completions bash",
];

const EXIT_CODES: &str = "Exit codes: 0 success; 1 input refused, command rejected or command dead;
2 wrong usage; 3 could not run.";

const WORKER_EXIT_CODES: &str =
    "Exit codes: 0 success, also with rejections; 1 a line was refused or a command
is dead; 2 wrong usage; 3 could not run.";

/// Each context after the first is a subcommand, with all the others beneath it.
pub(crate) fn main_program(contexts: &[Context]) -> Command {
    let main = &contexts[0].identity;
    let others = contexts[1..].iter().map(|Context { identity, .. }| {
        subcommands(identity, &format!("{} {}", main.name, identity.name))
            .mut_arg("db", |db| db.help(help_of_db(main)))
    });
    finish(others.fold(subcommands(main, main.name), own::add_subcommand), contexts)
}

fn subcommands(identity: &Identity, name: &str) -> Command {
    let with_examples = |subcommand: Command| {
        let own: Vec<_> = examples_of(identity, subcommand.get_name()).collect();
        if own.is_empty() || subcommand.get_after_help().is_some() {
            return subcommand;
        }
        subcommand.after_help(examples(name, own.into_iter()))
    };
    let command = MainArgs::command().name(identity.name).about(identity.about);
    let command = command.mut_subcommands(with_examples);
    #[cfg(feature = "tabular")]
    let command = command.mut_subcommand("import", |it| crate::import::offer(it, identity));
    let command = identity.subcommands.iter().fold(command, |command, own| own.add_to(command));
    let command = command.mut_subcommands(with_examples);
    let shown = identity.examples.iter().copied().chain(["messages", "queue stats"]);
    command.after_help(format!("{}\n\n{EXIT_CODES}", examples(name, shown)))
}

pub(crate) fn worker_program(contexts: &[Context]) -> Command {
    let identity = &contexts[0].identity;
    let name = format!("{}-worker", identity.name);
    let shown = examples_of(identity, "work").map(|it| it.trim_start_matches("work").trim_start());
    let help = format!("{}\n\n{WORKER_EXIT_CODES}", examples(&name, shown));
    let about = "Enqueues the files, then runs queued commands";
    finish(WorkerArgs::command().name(name).about(about).after_help(help), contexts)
}

fn finish(command: Command, contexts: &[Context]) -> Command {
    let main = &contexts[0].identity;
    let command = command.version(main.version).mut_arg("db", |db| db.help(help_of_db(main)));
    contexts.iter().fold(command, |command, context| (context.identity.add_flags)(command))
}

fn help_of_db(identity: &Identity) -> String {
    let kinds = if cfg!(feature = "postgres") { " or a postgres:// URL" } else { "" };
    format!("A SQLite file{kinds} [default: $DATABASE_URL, else {}.db]", identity.name)
}

fn examples_of(identity: &Identity, subcommand: &str) -> impl Iterator<Item = &'static str> {
    let all = identity.examples.iter().chain(EXAMPLES).copied();
    all.filter(move |example| example.split(' ').next() == Some(subcommand))
}

fn examples<'a>(program: &str, arguments: impl Iterator<Item = &'a str>) -> String {
    arguments.fold("Examples:".to_owned(), |text, line| format!("{text}\n  {program} {line}"))
}

/// The script also completes the names of commands and queries.
pub(crate) async fn completions(app: &App, shell: Shell) -> Result {
    let mut command = app.command.clone();
    if command.has_subcommands() {
        let (_folder, wired) = app.open_scratch().await?;
        let messages = wired.dispatcher.messages();
        for (subcommand, unwanted) in
            [("send", Some(false)), ("ask", Some(true)), ("messages", None)]
        {
            let wanted = messages.iter().filter(|info| Some(info.is_command()) != unwanted);
            let names = PossibleValuesParser::new(wanted.map(MessageInfo::name));
            command = command.mut_subcommand(subcommand, |it| {
                it.mut_args(|arg| match arg.get_id().as_str() {
                    "name" => arg.value_parser(names.clone()),
                    _ => arg,
                })
            });
        }
    }
    let (name, mut script) = (command.get_name().to_owned(), Vec::new());
    clap_complete::generate(shell, &mut command, name, &mut script);
    crate::console::print_own(&String::from_utf8_lossy(&script))?;
    Ok(Exit::Success)
}
