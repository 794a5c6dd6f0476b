//! `backup` and `restore`, for SQLite.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use ladework_store::Database;

use crate::app::App;
use crate::console::print;
use crate::exit::{Exit, Result};

#[derive(Args)]
pub(crate) struct Backup {
    /// Where to write it. A file that exists is not replaced
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
}

impl Backup {
    pub(crate) async fn perform(self, app: &App) -> Result {
        Database::back_up(&app.location, app.identity.schema.clone(), &self.file).await?;
        print([format!("Backed up to {}.", self.file.display())])?;
        Ok(Exit::Success)
    }
}

#[derive(Args)]
pub(crate) struct Restore {
    /// The backup, which is left as it is
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
}

impl Restore {
    pub(crate) async fn perform(self, app: &App) -> Result {
        let old = Database::restore(&app.location, app.identity.schema.clone(), &self.file).await?;
        let kept = old.map(|old| format!("What was there before is in {}.", old.display()));
        print([format!("Restored {}.", self.file.display())].into_iter().chain(kept))?;
        Ok(Exit::Success)
    }
}
