//! A checked command as a statement for any driver.

use chrono::DateTime;
use ladework_bus::{Bus, Command, Enqueued, Handle, Json, Options, Outcome};

use crate::ports::envelope::{self, COLUMNS, NAMES};
use crate::{Cell, CellType, Database, Engine};

/// A statement that enqueues a command, for a transaction of your own. The command is in the queue
/// if and when that commits.
///
/// It has passed its rules, the middleware and the check of its key, and its secrets are sealed. The
/// statement takes one parameter, which is text, so every driver can run it:
///
/// ```
/// # use ladework_bus::{Bus, Command, Handle, Options, Outcome};
/// # use ladework_store::{Database, host::Enqueue};
/// # async fn run<C: Command>(bus: Bus<impl Handle<C>>, database: Database, command: C) -> Outcome<()> {
/// let enqueue = Enqueue::new(&bus, &database, command, Options::new().key("welcome-17")).await?;
///
/// let mut transaction = database.begin().await?; // or that of sqlx, Diesel or SeaORM
/// transaction.execute(enqueue.sql(), &[enqueue.parameter().into()]).await?;
/// transaction.commit().await?;
/// # Ok(()) }
/// ```
#[derive(Debug, Clone)]
#[must_use = "nothing is enqueued until the statement is run"]
pub struct Enqueue {
    sql: String,
    parameter: String,
    enqueued: Enqueued,
}

impl Enqueue {
    /// Checks a command of the bus that is on this database.
    pub async fn new<X: Handle<C>, C: Command>(
        bus: &Bus<X>,
        database: &Database,
        command: C,
        options: Options,
    ) -> Outcome<Self> {
        let accepted = bus.accept(command, options)?;
        let (command, enqueued) = bus.dispatcher().clear_for_queue(accepted).await?;
        let engine = database.engine();
        let values = COLUMNS.iter().zip(0..).map(|((_, kind), index)| value(*kind, index, engine));
        let sql = format!(
            "INSERT INTO ladework_accepted ({NAMES}) SELECT {} FROM (SELECT {} AS cells) AS given",
            values.collect::<Vec<_>>().join(", "),
            engine.pick("$1", "$1::text::json"),
        );
        let cells = envelope::cells(&command, true).map(|cell| element(cell, engine));
        let sql = database.0.schema.names.apply(&sql).into_owned();
        Ok(Self { sql, parameter: Json::from_iter(cells).to_string(), enqueued })
    }

    /// The statement. It holds nothing of the command, so it is the same for all and can be prepared.
    ///
    /// It does nothing if a pending or done command has the key. It fails if one with another
    /// payload has taken the key since [`new`](Self::new).
    pub fn sql(&self) -> &str {
        &self.sql
    }

    /// The text to bind to `$1`.
    pub fn parameter(&self) -> &str {
        &self.parameter
    }

    /// The id to look the command up by, and whether its key was taken when it was checked.
    pub fn enqueued(&self) -> Enqueued {
        self.enqueued
    }
}

fn value(kind: CellType, index: usize, engine: Engine) -> String {
    match (engine, kind) {
        (Engine::Sqlite, CellType::Uuid) => format!("unhex(cells ->> {index})"),
        (Engine::Sqlite, _) => format!("cells ->> {index}"),
        (Engine::Postgres, _) => format!("(cells ->> {index})::{}", kind.sql(engine)),
    }
}

fn element(cell: Cell, engine: Engine) -> Json {
    match cell {
        Cell::Text(text) => text.into(),
        Cell::Integer(number) => number.into(),
        Cell::Uuid(id) => id.simple().to_string().into(),
        Cell::Timestamp(micros) => {
            let text = DateTime::from_timestamp_micros(micros).map(|time| time.to_rfc3339());
            engine.pick(micros.into(), text.into())
        }
        // An envelope has no cell of another type.
        _ => Json::Null,
    }
}
