//! `ddl`: the tables that the mappings need.

use clap::{Args, ValueEnum};
use ladework_store::Engine;

use crate::app::App;
use crate::console::print_own;
use crate::exit::{Exit, Result};

#[derive(Args)]
pub(crate) struct Ddl {
    /// Only this aggregate or table
    name: Option<String>,
    /// Whose SQL [default: that of --db, which is not opened]
    #[arg(long)]
    engine: Option<Dialect>,
    /// Print the toolkit's own tables instead, for your migration tool to apply
    #[arg(long, conflicts_with = "name")]
    toolkit: bool,
    /// Only what has been added since this version of them
    #[arg(long, value_name = "VERSION", requires = "toolkit")]
    after: Option<u32>,
    /// Print triggers instead, that raise a row's version when other programs update it
    #[arg(long, conflicts_with_all = ["name", "toolkit"])]
    version_triggers: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Dialect {
    Sqlite,
    Postgres,
}

impl Ddl {
    pub(crate) fn perform(self, app: &App) -> Result {
        let engine = match (self.engine, app.location.split_once("://")) {
            (Some(Dialect::Postgres), _) | (None, Some(("postgres" | "postgresql", _))) => {
                Engine::Postgres
            }
            _ => Engine::Sqlite,
        };
        let schema = &app.identity.schema;
        let sql = match &self.name {
            None if self.toolkit => schema.toolkit_sql(engine, self.after.unwrap_or(0)),
            None if self.version_triggers => schema.version_triggers(engine),
            None => schema.ddl(engine),
            Some(name) => schema.ddl_of(name, engine).ok_or_else(|| {
                let known = schema.aggregates().collect::<Vec<_>>().join(", ");
                Exit::Usage.because(format_args!("nothing named {name:?} is mapped; try {known}"))
            })?,
        };
        print_own(&sql).map(|()| Exit::Success)
    }
}
