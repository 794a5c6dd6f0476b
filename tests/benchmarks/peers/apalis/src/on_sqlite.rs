use std::time::{Duration, Instant};

use apalis::prelude::{
    Data, ParallelizeExt, TaskSink, WorkerBuilder, WorkerBuilderExt, WorkerContext,
};
use apalis_sqlite::{Config, SqliteConnectOptions, SqlitePoolOptions, SqliteStorage};
use plain_shop::sqlite::{Desk, FollowUp};
use plain_shop::{Action, Report, Result, ShipOrder, Task};
use sqlx::sqlite::{SqliteJournalMode, SqliteSynchronous};
use ulid::Ulid;

use crate::{Countdown, chunks};

const ENQUEUE_INVOICE: FollowUp = |connection, command, _| {
    let insert =
        "INSERT INTO Jobs (job, id, job_type, metadata) VALUES (?1, ?2, 'IssueInvoice', '{}')";
    let job = (command.follow_up()?.into_bytes(), Ulid::generate().to_string());
    connection.prepare_cached(insert)?.execute(job)?;
    Ok(())
};

pub(crate) async fn perform(task: &Task) -> Result<Report> {
    // `SqliteStorage::setup` would set `synchronous = OFF`. Its cache settings are kept.
    let options = SqliteConnectOptions::new()
        .filename(&task.database)
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full)
        .busy_timeout(Duration::from_mins(1))
        .pragma("temp_store", "MEMORY")
        .pragma("cache_size", "64000")
        .pragma("wal_autocheckpoint", "8192");
    let pool = SqlitePoolOptions::new().max_connections(1).connect_with(options).await?;
    SqliteStorage::migrations().run(&pool).await?;
    // With this index, each acknowledgement is compared with every job that the worker ever ran.
    sqlx::query("DROP INDEX IF EXISTS LIdx").execute(&pool).await?;
    let config = Config::default().queue("ShipOrder").lock_tasks(false);
    let storage = |config| SqliteStorage::<ShipOrder>::new(&pool).with_config(config);

    match task.action {
        Action::Enqueue => {
            let (mut storage, chunks) = (storage(config), chunks(task)?);
            let started = Instant::now();
            for chunk in chunks {
                storage.push_bulk(chunk).await?;
            }
            Ok(Report::since(started))
        }
        Action::Drain => {
            let worker = WorkerBuilder::new("shipping")
                .backend(storage(config.batch_size(task.setting("batch")?)))
                .concurrency(task.setting("concurrency")?)
                .parallelize(tokio::spawn)
                .data((Desk::open(&task.database, ENQUEUE_INVOICE)?, Countdown::new(task)))
                .build(ship);
            let started = Instant::now();
            worker.run().await?;
            Ok(Report::since(started))
        }
        _ => Err(task.unknown()),
    }
}

async fn ship(job: ShipOrder, data: Data<(Desk, Countdown)>, worker: WorkerContext) -> Result<()> {
    let (desk, countdown) = &*data;
    let shipped = desk.ship(job).await;
    countdown.tick(&worker).and(shipped)
}
