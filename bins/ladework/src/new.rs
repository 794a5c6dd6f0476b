//! `ladework new`.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use crate::error::{Error, Result, printable};
use crate::name;
use crate::plan::Plan;
use crate::template::{Blanks, template};
use crate::toolkit::{CRATES, Toolkit};

macro_rules! files {
    ($($path:literal,)+) => { &[$(($path, template!("new/", $path))),+] };
}

/// Their templates have no dot, so that no tool obeys them here.
const DOTFILES: &[(&str, &str)] = files!["clippy.toml", "gitignore", "rustfmt.toml",];

const FILES: &[(&str, &str)] = files![
    "Cargo.toml",
    "README.md",
    "application/Cargo.toml",
    "application/src/finish_errand.rs",
    "application/src/get_errand.rs",
    "application/src/lib.rs",
    "application/src/plan_errand.rs",
    "application/tests/suite/errands.rs",
    "application/tests/suite/laws.rs",
    "application/tests/suite/main.rs",
    "application/tests/suite/simulation.rs",
    "bins/Cargo.toml",
    "bins/src/main.rs",
    "bins/src/worker.rs",
    "bins/tests/suite/architecture.rs",
    "bins/tests/suite/main.rs",
    "bins/tests/suite/programs.rs",
    "domain/Cargo.toml",
    "domain/src/errand.rs",
    "domain/src/lib.rs",
    "domain/tests/suite/errands.rs",
    "domain/tests/suite/laws.rs",
    "domain/tests/suite/main.rs",
    "infrastructure/Cargo.toml",
    "infrastructure/migrations/0001_errands.postgres.sql",
    "infrastructure/migrations/0001_errands.sqlite.sql",
    "infrastructure/migrations/list.rs",
    "infrastructure/src/bus.rs",
    "infrastructure/src/lib.rs",
    "infrastructure/src/schema.rs",
    "infrastructure/tests/tables.rs",
    "samples/errands.jsonl",
];

pub(crate) fn new(dir: &Path, toolkit: Option<&str>, name: Option<&str>) -> Result<String> {
    require_empty(dir)?;
    let folder = dir.canonicalize().unwrap_or_else(|_| dir.to_owned());
    let folder = folder.file_name().unwrap_or_default().to_string_lossy();
    let project = name::of_project(name.unwrap_or(&folder))?;
    let toolkit = Toolkit::locate(toolkit)?;

    let blanks = CRATES
        .into_iter()
        .fold(Blanks::default(), |blanks, folder| blanks.with(folder, toolkit.source(folder)))
        .with("project", &project)
        .with("rust_version", env!("CARGO_PKG_RUST_VERSION"));
    let mut plan = Plan::at(dir);
    for (path, text) in DOTFILES {
        plan.create(&format!(".{path}"), blanks.fill(text))?;
    }
    for (path, text) in FILES {
        plan.create(path, blanks.fill(text))?;
    }
    if let Some(versions) = toolkit.lock_file() {
        plan.create("Cargo.lock", versions)?;
    }
    plan.carry_out()?;

    let (dir, toolkit) = (printable(&dir.to_string_lossy()), printable(&toolkit.location()));
    Ok(format!(
        "Created {project} in {dir}, on the toolkit at {toolkit}. In that folder, try:\n\n  \
         cargo test\n  \
         cargo run --bin {project}-worker -- --drain samples/errands.jsonl\n  \
         cargo run -- serve\n"
    ))
}

/// A repository with no files yet counts as empty.
fn require_empty(dir: &Path) -> Result<()> {
    let refuse =
        |why| Error::Refused(format!("{} {why}; name a new or empty folder", dir.display()));
    match fs::read_dir(dir).map(|entries| entries.flatten().all(|it| it.file_name() == ".git")) {
        Ok(true) => Ok(()),
        Ok(false) => Err(refuse("is not empty")),
        Err(why) if why.kind() == ErrorKind::NotFound => Ok(()),
        Err(_) if dir.is_file() => Err(refuse("is a file")),
        Err(why) => Err(Error::file("read", dir, &why)),
    }
}
