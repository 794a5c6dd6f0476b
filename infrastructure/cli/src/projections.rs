//! `projections`: how they stand, and building them anew.

use clap::{Args, Subcommand};
use ladework_bus::ports::Projection;
use ladework_store::{ProjectionState, ProjectionStatus};
use serde_json::json;

use crate::app::App;
use crate::console::{Progress, print, print_json, table};
use crate::exit::{Exit, Result};

#[derive(Args)]
pub(crate) struct Projections {
    #[command(subcommand)]
    action: Action,
    /// Print JSON
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Action {
    /// Show whether each is current
    List {
        /// Only this one
        name: Option<String>,
    },
    /// Build them anew from the stored aggregates; safe beside workers, and to interrupt
    Rebuild {
        /// Only this one, as "list" names it
        name: Option<String>,
    },
}

impl Projections {
    pub(crate) async fn perform(self, app: &App) -> Result {
        let wired = app.open().await?;
        let (Action::List { name } | Action::Rebuild { name }) = &self.action;
        let (is_rebuilding, mut statuses) =
            (matches!(self.action, Action::Rebuild { .. }), Vec::new());
        for projection in chosen(wired.dispatcher.projections(), name.as_deref())? {
            if is_rebuilding {
                let total = wired.database.projection_status(projection).await?.aggregates;
                let mut progress = Progress::new(&app.console, "Building", Some(total));
                progress.set_message(projection.name().to_owned());
                wired.database.rebuild_projection(projection, |built| progress.set(built)).await?;
            }
            statuses.push(wired.database.projection_status(projection).await?);
        }
        if self.json {
            print_json(&json!({"projections": statuses}))?;
        } else {
            let headings = ["NAME", "OF", "AGGREGATES", "STATE"].map(String::from);
            print(table(
                &[headings].into_iter().chain(statuses.iter().map(row)).collect::<Vec<_>>(),
            ))?;
        }
        Ok(Exit::refused_if(
            is_rebuilding && statuses.iter().any(|it| it.state != ProjectionState::Current),
        ))
    }
}

/// `OrderSummary` will do for `order_summary`.
fn chosen<'a>(all: &'a [Projection], name: Option<&str>) -> Result<Vec<&'a Projection>> {
    let Some(name) = name else { return Ok(all.iter().collect()) };
    let plain = |name: &str| name.replace(['_', '-'], "").to_lowercase();
    let found = all
        .iter()
        .find(|it| it.name() == name)
        .or_else(|| all.iter().find(|it| plain(it.name()) == plain(name)));
    found.map(|it| vec![it]).ok_or_else(|| {
        let known = all.iter().map(Projection::name).collect::<Vec<_>>().join(", ");
        let known = if known.is_empty() { "none" } else { &known };
        Exit::Refused
            .because(format_args!("there is no projection named {name:?}; there are {known}"))
    })
}

fn row(status: &ProjectionStatus) -> [String; 4] {
    let state = match status.state {
        ProjectionState::Current => "current",
        ProjectionState::Behind => "behind, since a repair or another build has written",
        _ => "not built yet",
    };
    let building =
        status.built.map(|built| format!("; being built, at {built}")).unwrap_or_default();
    [
        status.name.clone(),
        status.aggregate.to_owned(),
        status.aggregates.to_string(),
        format!("{state}{building}"),
    ]
}
