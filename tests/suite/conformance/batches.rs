//! What a drain reads.

use crate::rig::{Site, add, on_both, until};

on_both!(the_reads_of_a_drain_do_not_grow_with_its_commands);

async fn the_reads_of_a_drain_do_not_grow_with_its_commands(site: Site) {
    site.fill(3000, 1).await;
    let before = site.database.statements();
    assert_eq!(site.drain().await.done, 3000);
    let reads = site.database.statements() - before;
    assert!(reads < 600, "{reads} reads for 3,000 subjects");
}

/// PostgreSQL keeps a plan, and makes it for the size that a table had when it was last analysed.
#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_tables_that_were_analysed_while_empty_are_not_read_whole_for_each_batch() {
    drain_after_analysing(&Site::postgres().await).await;
}

/// It then has pages and no rows, so it is taken for empty however large it grows.
#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_a_queue_that_was_analysed_after_a_drain_is_not_read_whole_for_each_batch() {
    let site = Site::postgres().await;
    site.fill(200, 1).await;
    site.database.execute("DELETE FROM ladework_queue", &[]).await.unwrap();
    drain_after_analysing(&site).await;
}

async fn drain_after_analysing(site: &Site) {
    const COMMANDS: u32 = 4000;
    site.database.execute("ANALYZE", &[]).await.unwrap();
    for step in 0..8 {
        site.enqueue(add("early", step)).await;
        site.drain().await;
    }
    site.fill(COMMANDS / 2, 2).await;
    site.worker(|settings| settings.batch = 50).drain().await.unwrap();

    let touched = async |columns: &str| -> u32 {
        let tables = "FROM pg_stat_user_tables WHERE relname IN ('ladework_queue', 'tallies')";
        site.value(&format!("SELECT sum({columns})::bigint {tables}")).await
    };
    until("the server has counted", async || touched("n_tup_del").await >= COMMANDS).await;
    let read = touched("seq_tup_read + idx_tup_fetch").await;
    assert!(read < 30 * COMMANDS, "{read} rows were read for {COMMANDS} commands");
}
