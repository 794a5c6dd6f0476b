use std::time::Instant;

use apalis::prelude::{
    Data, ParallelizeExt, TaskSink, WorkerBuilder, WorkerBuilderExt, WorkerContext,
};
use apalis_postgres::{Config, PgPool, PostgresStorage};
use plain_shop::postgres::{Desk, FollowUp};
use plain_shop::{Action, Report, Result, ShipOrder, Task};
use ulid::Ulid;

use crate::{Countdown, chunks};

const ENQUEUE_INVOICE: FollowUp = FollowUp {
    insert: "INSERT INTO apalis.jobs (id, job_type, job, metadata)
             SELECT $10, 'IssueInvoice', convert_to($11, 'UTF8'), '' FROM shipped",
    new_id: || Ulid::generate().to_string(),
};

pub(crate) async fn perform(task: &Task) -> Result<Report> {
    let pool = PgPool::connect(&task.database).await?;
    PostgresStorage::setup(&pool).await?;
    // As on SQLite: acknowledgements should go by the primary key.
    sqlx::query("DROP INDEX IF EXISTS apalis.idx_apalis_jobs_lock_by").execute(&pool).await?;
    let config = Config::default().queue("ShipOrder").lock_tasks(false);
    let storage = |config| PostgresStorage::<ShipOrder>::new(&pool).with_config(config);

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
            let connections = task.setting("connections")?;
            let desk = Desk::open(&task.database, connections, ENQUEUE_INVOICE).await?;
            let worker = WorkerBuilder::new("shipping")
                .backend(storage(config.batch_size(task.setting("batch")?)))
                .concurrency(task.setting("concurrency")?)
                .parallelize(tokio::spawn)
                .data((desk, Countdown::new(task)))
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
    let shipped = desk.ship(&job).await;
    countdown.tick(&worker).and(shipped)
}
