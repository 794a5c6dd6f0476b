//! `keys`: the keys that seal secrets.

use clap::Subcommand;
use ladework_store::Keyring;
use serde_json::json;

use crate::app::App;
use crate::console::{Progress, count, print, print_json};
use crate::exit::{Exit, Result};

#[derive(Subcommand)]
pub(crate) enum Keys {
    #[command(
        about = "Print a new key, for LADEWORK_KEYS or the file that LADEWORK_KEYS_FILE names"
    )]
    New,
    /// Seal every stored secret with the first key; safe to interrupt and run again
    Rotate {
        /// Print the outcome as JSON
        #[arg(long)]
        json: bool,
    },
}

impl Keys {
    pub(crate) async fn perform(self, app: &App) -> Result {
        match self {
            Self::New => {
                print([Keyring::generate_key().map_err(|why| Exit::CouldNotRun.because(why))?])?;
                Ok(Exit::Success)
            }
            Self::Rotate { json } => rotate(app, json).await,
        }
    }
}

async fn rotate(app: &App, json: bool) -> Result {
    let database = app.open().await?.database;
    let mut progress = Progress::new(&app.console, "Resealing", None);
    let rotation = database.rotate_keys(|so_far| progress.set(so_far.resealed)).await?;
    drop(progress);

    rotation.errors.iter().for_each(|error| app.console.warn(error));
    let (key, resealed, unreadable) = (&rotation.key, rotation.resealed, rotation.unreadable);
    let complete = rotation.complete;
    if json {
        print_json(
            &json!({"key": key, "resealed": resealed, "unreadable": unreadable, "complete": complete}),
        )?;
    } else {
        let verdict = match unreadable {
            _ if complete && resealed == 0 => {
                "No other key is needed now, except to read backups.".to_owned()
            }
            _ if complete => {
                "Keep the older keys until another rotation finds nothing to reseal.".to_owned()
            }
            0 => "Another process still seals with an older key. Give it the new keys, and rotate \
                  again."
                .to_owned(),
            _ => {
                format!("{} could not be opened. Keep the older keys.", count(unreadable, "value"))
            }
        };
        print([format!("Resealed {} with the key {key}.", count(resealed, "value")), verdict])?;
    }
    Ok(Exit::refused_if(!complete))
}
