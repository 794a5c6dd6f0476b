//! Sales of different subjects that each take from a stock: their own, or all from the same one.

use ladework_bus::{Bus, Caller, Handle, Options, Outcome, Registry, UnitOfWork, command};
use ladework_model::{Events, Id, aggregate, event, value};
use ladework_store::{Database, Engine, Schema, table};
use plain_shop::{Report, Result, Task};

use super::crew;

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

async fn open(location: &str, has_tenants: bool) -> Result<(Bus<Counter>, Database)> {
    let tables = Schema::new("counter")
        .table(table! { Stock in "stocks" { id: key, sold: column } })
        .table(table! { Sale in "sales" { id: key, number: column } });
    let tables = if has_tenants { tables.tenants() } else { tables };
    let [sqlite, postgres] = [Engine::Sqlite, Engine::Postgres].map(|it| &*tables.ddl(it).leak());
    let database = Database::open(location, tables.migration("counter", sqlite, postgres)).await?;
    Ok((Bus::new(Counter, Registry::standard().command::<Sell>(), database.clone())?, database))
}

/// With `tenants`, the stocks are dealt out among them, and so one command after another is too.
pub(super) async fn measure(task: &Task) -> Result<Report> {
    let (stocks, tenants) = (task.setting("stocks")?, task.setting("tenants")?);
    let open = async || open(&task.database, tenants > 0).await;
    let (bus, database) = open().await?;
    let (column, tenant) = match tenants {
        0 => ("", String::new()),
        _ => (", tenant", format!(", 't' || (i % {tenants})")),
    };
    let fill = format!(
        "WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < $1)
         INSERT INTO stocks (id, version, sold{column})
         SELECT CAST(1000000000 + i AS text), 1, 0{tenant} FROM n"
    );
    database.execute(&fill, &[i64::try_from(stocks)?.into()]).await?;

    let code = |number: usize| (1_000_000_000 + number).to_string();
    let sell = |nth: usize| {
        let (stock, mut caller) = (nth % stocks, Caller::default());
        if let Some(tenant) = stock.checked_rem(tenants) {
            caller = caller.in_tenant(format!("t{tenant}").parse()?);
        }
        let sell = Sell::new(code(nth).parse()?, code(stock).parse()?);
        Ok(bus.accept(sell, Options::new().caller(caller))?)
    };
    let commands = (0..task.count).map(sell).collect::<Result<_>>()?;
    crew::race(task.setting("workers")?, open, "Sell", commands).await
}
