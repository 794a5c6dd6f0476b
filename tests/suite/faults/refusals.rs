//! A PostgreSQL server that is up, but takes no writes or cancels them.

use ladework_bus::Failure;
use ladework_bus::ports::{CommandState, Ledger};
use ladework_store::Error;

use crate::rig::{Site, add, connect, until, variable};

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_a_read_only_spell_is_an_outage_and_leaves_no_connection_behind() {
    let site = Site::postgres().await;
    site.fill(100, 10).await;
    let admin = connect(&variable("LADEWORK_TEST_POSTGRES")).await;
    let name: String = site.value("SELECT current_database()::text").await;
    let spell = format!("ALTER DATABASE {name} SET default_transaction_read_only = on");
    admin.batch_execute(&spell).await.unwrap();
    let end = "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE datname = $1";
    admin.execute(end, &[&name]).await.unwrap();

    let mut worker = site.spawn("attempts=1");
    until("it names the cause", async || worker.output().contains("read-only")).await;
    assert!(site.database.ping().await.unwrap_err().to_string().contains("read-only"));
    let sent = site.bus.send(add("a", 1)).await;
    assert!(matches!(&sent, Err(Failure::Fault(fault)) if fault.is_unavailable()), "{sent:?}");
    let slow = "SELECT count(*) FROM ladework_queue, pg_sleep(0.05)";
    let queries = [(); 8].map(|()| site.value::<u32>(slow));
    assert_eq!(futures_util::future::join_all(queries).await, [1000; 8]);

    admin.batch_execute(&format!("ALTER DATABASE {name} RESET ALL")).await.unwrap();
    until("it is ready", async || site.database.ping().await.is_ok()).await;
    for _ in 0..10 {
        site.database.execute("DELETE FROM tallies WHERE false", &[]).await.unwrap();
    }
    until("the queue is empty", async || site.stats().await.pending == 0).await;
    site.assert_filled(100, 10).await;
    worker.terminate().await;
}

/// From now on this statement of PL/pgSQL runs before each row that is written to `table`, in the
/// place of any earlier one.
async fn on_write(site: &Site, table: &str, statement: &str) {
    let sql = format!(
        "DROP FUNCTION IF EXISTS hitch CASCADE;
         CREATE FUNCTION hitch() RETURNS trigger LANGUAGE plpgsql
         AS $$ BEGIN {statement}; RETURN NEW; END $$;
         CREATE TRIGGER hitch BEFORE INSERT OR UPDATE ON {table} FOR EACH ROW EXECUTE FUNCTION hitch()"
    );
    connect(&site.location).await.batch_execute(&sql).await.unwrap();
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_one_command_s_statement_timeout_is_its_own_fault() {
    let site = Site::postgres().await;
    on_write(&site, "tallies", "IF NEW.name = 'slow' THEN PERFORM pg_sleep(600); END IF").await;
    let slow = site.enqueue(add("slow", 1)).await;
    site.fill(21, 1).await;

    let hasty = format!("{}?options=-cstatement_timeout%3D1000", site.location);
    let summary = site.spawn_at(&hasty, "drain attempts=2 backoff=1").summary().await;
    assert_eq!((&summary["done"], &summary["dead"]), (&21.into(), &1.into()));
    let slow = site.record(slow).await;
    assert_eq!((slow.state, slow.errors.len()), (CommandState::Dead, 2));
    assert!(slow.errors[0].contains("statement timeout"), "{:?}", slow.errors);

    let query = Site::at(hasty).await.database.query("SELECT 1 FROM pg_sleep(600)", &[]).await;
    assert!(matches!(query, Err(Error::Statement(_))), "{query:?}");
}

/// PostgreSQL 15 has no `transaction_timeout`, so a trigger raises the codes.
#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_a_timeout_in_housekeeping_ends_no_worker() {
    let site = Site::postgres().await;
    let mut worker = site.spawn("attempts=1 lease=600");
    for code in ["25P04", "57014"] {
        let raise = format!("RAISE 'code {code}' USING ERRCODE = '{code}'");
        on_write(&site, "ladework_workers", &raise).await;
        until(code, async || worker.output().contains(&format!("code {code}"))).await;
    }
    on_write(&site, "ladework_workers", "NULL").await;
    site.fill(10, 10).await;
    until("the queue is empty", async || site.stats().await.pending == 0).await;
    site.assert_filled(10, 10).await;
    worker.terminate().await;
}
