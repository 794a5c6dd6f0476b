//! A page that the disk has spoilt.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;

use ladework_bus::ports::Ledger;

use crate::rig::{Cluster, Site, until};

/// Overwrites some bytes of a file, and returns what was there.
pub(super) fn overwrite(file: &Path, at: u64, bytes: &[u8]) -> Vec<u8> {
    let file = File::options().read(true).write(true).open(file).unwrap();
    let mut before = vec![0; bytes.len()];
    file.read_exact_at(&mut before, at).unwrap();
    file.write_all_at(bytes, at).unwrap();
    before
}

/// Where the first page of a table is in a SQLite file.
pub(super) async fn first_page(site: &Site, table: &str) -> u64 {
    let sql = format!("SELECT rootpage FROM sqlite_schema WHERE name = '{table}'");
    (site.value::<u64>(&sql).await - 1) * 4096
}

async fn assert_outage(site: &Site) {
    let mut worker = site.spawn("attempts=1");
    until("it names the cause", async || worker.output().contains("is damaged")).await;
    assert_eq!(worker.terminate().await["dead"], 0);
    let unready = until("it is not ready", async || site.database.ping().await.is_err());
    site.worker(|_| ()).run_until(unready).await.unwrap();
    assert!(site.database.damage().is_some());
    let stats = site.stats().await;
    assert_eq!((stats.pending, stats.retrying, stats.dead), (1000, 0, 0));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_damaged_page_of_sqlite_is_an_outage_and_uses_up_no_command() {
    // One is met by the loads, and the other by the commits.
    for table in ["sqlite_autoindex_tallies_1", "ladework_events"] {
        let site = Site::sqlite().await;
        site.fill(100, 10).await;
        let page = first_page(&site, table).await;
        let (_folder, location) = site.close();
        let whole = overwrite(location.as_ref(), page, &[7; 64]);
        let site = Site::at(location.clone()).await;
        assert_outage(&site).await;

        drop(site);
        until("it is closed", async || !Path::new(&format!("{location}-wal")).exists()).await;
        overwrite(location.as_ref(), page, &whole);
        let site = Site::at(location).await;
        site.drain().await;
        site.assert_filled(100, 10).await;
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_a_damaged_page_of_postgres_is_an_outage_until_it_is_mended() {
    let cluster = Cluster::started();
    let site = Site::at(cluster.url("tally")).await;
    site.fill(100, 10).await;
    let index: String = site.value("SELECT pg_relation_filepath('tallies_pkey')").await;
    cluster.run("pg_ctl -D data -t 240 stop");
    overwrite(&cluster.path("data").join(index), 0, &[7; 64]);
    cluster.start();
    assert_outage(&site).await;

    site.database.execute("REINDEX INDEX tallies_pkey", &[]).await.unwrap();
    site.drain().await;
    site.assert_filled(100, 10).await;
}
