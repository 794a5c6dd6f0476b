//! What a trial must have left in the database before its figure counts.

use ladework_store::Engine;
use plain_shop::{Result, ShipOrder, order_id};

use crate::contestant::Contestant;
use crate::site::Site;

pub(crate) fn equal(what: &str, found: usize, expected: usize) -> Result<()> {
    if found == expected {
        return Ok(());
    }
    Err(format!("the final state is wrong: {found} {what}, where there should be {expected}")
        .into())
}

/// The first `count` orders and no others have shipped, each once, with its own tracking number,
/// one event and one follow-up. No shipment is left in the queue.
pub(crate) async fn shipped(site: &Site, contestant: Contestant, count: usize) -> Result<()> {
    let end = order_id(count);
    let right = format!(
        "orders WHERE id < '{end}' AND status = 'shipped' AND shipment_carrier = 'UPS'
         AND substr(shipment_tracking_number, 8, 10) = id AND shipment_shipped_at > placed_at"
    );
    equal("orders shipped as asked", site.count(&right).await?, count)?;
    let others = format!("orders WHERE id >= '{end}' AND status = 'shipped'");
    equal("other orders shipped", site.count(&others).await?, 0)?;

    let events = "ladework_events WHERE name = 'OrderShipped'";
    equal("events", site.count(events).await?, count)?;
    let subjects = format!("(SELECT DISTINCT subject FROM {events}) AS subjects");
    equal("orders with an event", site.count(&subjects).await?, count)?;
    // Every contestant must write what Ladework writes, to the byte.
    let last = ShipOrder::nth(count.saturating_sub(1));
    let sample =
        format!("{events} AND subject = '{}' AND payload = '{}'", last.subject(), last.event()?);
    equal("events with the last order's payload", site.count(&sample).await?, 1)?;

    waiting(site, contestant, "ShipOrder", 0).await?;
    let issued = site.count("invoices").await?;
    waiting(site, contestant, "IssueInvoice", count.saturating_sub(issued)).await
}

/// Every one of `count` orders has an invoice for its total.
pub(crate) async fn invoiced(site: &Site, count: usize) -> Result<()> {
    let right = "invoices JOIN orders USING (id) WHERE invoices.total_amount = orders.total_amount";
    equal("invoices for their order's total", site.count(right).await?, count)
}

/// `count` sales have taken evenly from the stocks, and no two from one stock have the same number.
pub(crate) async fn sold(site: &Site, count: usize, stocks: usize) -> Result<()> {
    let each = count / stocks;
    equal(
        "stocks that are right",
        site.count(&format!("stocks WHERE sold = {each}")).await?,
        stocks,
    )?;
    let numbers = format!(
        "(SELECT number FROM sales WHERE number <= {each} GROUP BY number HAVING count(*) = {stocks}) AS n"
    );
    equal("numbers that each stock gave once", site.count(&numbers).await?, each)?;
    equal("events", site.count("ladework_events").await?, count)
}

/// The contestant's queue holds `count` unfinished commands of this name.
pub(crate) async fn waiting(
    site: &Site,
    contestant: Contestant,
    name: &str,
    count: usize,
) -> Result<()> {
    let mut site = site.clone();
    let rows = match (contestant, site.engine) {
        (Contestant::Effectum, _) => {
            site.location = site.folder.join("effectum.db").display().to_string();
            "jobs WHERE status <> 'succeeded' AND job_type"
        }
        (Contestant::Apalis, Engine::Sqlite) => "Jobs WHERE status <> 'Done' AND job_type",
        (Contestant::Apalis, _) => "apalis.jobs WHERE status <> 'Done' AND job_type",
        (Contestant::Graphile, _) => "graphile_worker.jobs WHERE task_identifier",
        _ => "ladework_queue WHERE command",
    };
    equal(&format!("queued {name}s"), site.count(&format!("{rows} = '{name}'")).await?, count)
}

#[cfg(test)]
mod tests {
    use ladework_store::testing::Scratch;
    use ladework_worker::Worker;
    use plain_shop::{postgres, sqlite};
    use serde_json::json;

    use super::*;
    use crate::orders::{self, accept};
    use crate::site::open_shop;

    #[tokio::test]
    async fn only_a_complete_drain_passes_on_sqlite() -> Result<()> {
        only_a_complete_drain_passes(Engine::Sqlite, Scratch::sqlite()?.location()).await
    }

    #[tokio::test]
    #[ignore = "needs tests/services.sh"]
    async fn only_a_complete_drain_passes_with_services() -> Result<()> {
        let scratch = Scratch::postgres_from_env().await?;
        only_a_complete_drain_passes(Engine::Postgres, scratch.location()).await
    }

    /// The baselines' SQL names the toolkit's columns, so this also fails if those change.
    async fn only_a_complete_drain_passes(engine: Engine, location: &str) -> Result<()> {
        let site = Site { engine, location: location.to_owned(), folder: std::env::temp_dir() };
        orders::prepare(&site, 2000).await?;
        let (bus, database) = open_shop(location).await?;
        let ship = |number| accept(bus.dispatcher(), "ShipOrder", &json!(ShipOrder::nth(number)));
        let passes = async |count| shipped(&site, Contestant::ByHand, count).await.is_ok();

        orders::enqueue(bus.dispatcher(), (0..1099).map(ship)).await?;
        assert!(!passes(1099).await);
        let last = ShipOrder::nth(1099);
        if engine == Engine::Sqlite {
            sqlite::drain(&mut sqlite::connect(location)?, 256)?;
            sqlite::Desk::open(location, sqlite::enqueue_invoice)?.ship(last).await?;
        } else {
            postgres::drain(postgres::connect(location).await?, 256).await?;
            postgres::Desk::open(location, 1, postgres::OWN_QUEUE).await?.ship(&last).await?;
        }
        shipped(&site, Contestant::ByHand, 1100).await?;
        assert!(!passes(1099).await && !passes(1101).await);
        assert!(invoiced(&site, 1100).await.is_err());

        // Ladework can carry on from what the hand-written code wrote.
        orders::enqueue(bus.dispatcher(), (1100..1200).map(ship)).await?;
        Worker::new(bus.dispatcher().clone(), database).drain().await?;
        shipped(&site, Contestant::Ladework, 1200).await?;
        invoiced(&site, 1200).await?;

        site.execute("DELETE FROM ladework_events WHERE subject = 'order:0000000007'").await?;
        assert!(!passes(1200).await);
        Ok(())
    }
}
