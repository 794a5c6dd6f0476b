//! Sales of different subjects that each take from a stock: their own, or all from the same one.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use ladework_bus::{Bus, Handle, Options, Outcome, Registry, UnitOfWork, command};
use ladework_model::{Events, Id, aggregate, event, value};
use ladework_store::{Database, Engine, Schema, table};
use ladework_worker::Worker;
use plain_shop::{Report, Result, Task};
use tokio::sync::watch;

use super::require_all_done;

#[value(chars = 1..=20)]
struct Code(String);

#[aggregate(key = Code)]
struct Stock {
    id: Id<Stock>,
    sold: u32,
    events: Events,
}

#[aggregate(key = Code)]
struct Sale {
    id: Id<Sale>,
    /// Its place among the sales from its stock.
    number: u32,
    events: Events,
}

#[event]
struct Sold {
    number: u32,
}

#[command(subject = sale)]
struct Sell {
    sale: Id<Sale>,
    stock: Id<Stock>,
}

struct Counter;

impl Handle<Sell> for Counter {
    async fn handle(&self, command: &Sell, work: &mut UnitOfWork) -> Outcome<()> {
        let stock = work.load(command.stock()).await?;
        stock.sold += 1;
        let (id, number) = (command.sale().clone(), stock.sold);
        let mut sale = Sale { id, number, events: Events::default() };
        sale.events.record(Sold::new(number));
        work.add(sale)
    }
}

async fn open(location: &str) -> Result<(Bus<Counter>, Database)> {
    let tables = Schema::new("counter")
        .table(table! { Stock in "stocks" { id: key, sold: column } })
        .table(table! { Sale in "sales" { id: key, number: column } });
    let [sqlite, postgres] = [Engine::Sqlite, Engine::Postgres].map(|it| &*tables.ddl(it).leak());
    let database = Database::open(location, tables.migration("counter", sqlite, postgres)).await?;
    Ok((Bus::new(Counter, Registry::standard().command::<Sell>(), database.clone())?, database))
}

/// Each worker has connections of its own, and its share of the lanes before the clock starts. The
/// commands then all arrive in one transaction.
pub(super) async fn measure(task: &Task) -> Result<Report> {
    let (stocks, workers) = (task.setting("stocks")?, task.setting("workers")?);
    let (bus, database) = open(&task.database).await?;
    let fill = "WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < $1)
                INSERT INTO stocks SELECT CAST(1000000000 + i AS text), 1, 0 FROM n";
    database.execute(fill, &[i64::try_from(stocks)?.into()]).await?;

    let (finish, left) = (watch::Sender::new(None), Arc::new(AtomicUsize::new(task.count)));
    let mut running = Vec::new();
    for _ in 0..workers {
        let ((bus, database), left) = (open(&task.database).await?, left.clone());
        let (finish, mut finished) = (finish.clone(), finish.subscribe());
        let worker = Worker::new(bus.dispatcher().clone(), database).observe(move |report| {
            if matches!(report, ladework_worker::Report::Ended(_))
                && left.fetch_sub(1, Relaxed) == 1
            {
                finish.send_replace(Some(Instant::now()));
            }
        });
        running.push(tokio::spawn(worker.run_until(async move { drop(finished.changed().await) })));
    }
    while database.query("SELECT 1 FROM ladework_workers WHERE lanes <> 0", &[]).await?.len()
        < workers
    {
        tokio::time::sleep(Duration::from_millis(50)).await;
    }

    let code = |number: usize| (1_000_000_000 + number).to_string();
    let sell = |nth| {
        bus.accept(Sell::new(code(nth).parse()?, code(nth % stocks).parse()?), Options::new())
    };
    bus.dispatcher().enqueue_all((0..task.count).map(sell).collect::<Outcome<_>>()?).await?;
    let started = Instant::now();
    for worker in running {
        require_all_done(worker.await??)?;
    }
    let ended = finish.borrow().ok_or("the workers stopped early")?;
    Ok(Report { seconds: (ended - started).as_secs_f64(), ..Report::default() })
}
