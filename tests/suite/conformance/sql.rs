//! Commands that did not come through this release's bus.

use ladework_bus::ports::{CommandState, Envelope, Store};
use ladework_store::Engine;
use ladework_tests::Figures;
use uuid::Uuid;

use crate::rig::{Site, on_both};

on_both!(
    another_driver_enqueues_inside_its_own_transaction,
    what_sql_enqueues_is_checked_when_it_runs,
    a_command_of_an_older_version_is_upcast_and_one_of_a_newer_waits,
);

/// Runs SQL on a plain connection, which has none of the toolkit's functions or settings.
async fn as_a_stranger(site: &Site, sql: &str) {
    if site.database.engine() == Engine::Sqlite {
        return rusqlite::Connection::open(&site.location).unwrap().execute_batch(sql).unwrap();
    }
    let plain = site.location.split('?').next().unwrap();
    let (client, connection) = tokio_postgres::connect(plain, tokio_postgres::NoTls).await.unwrap();
    tokio::spawn(connection);
    client.batch_execute(sql).await.unwrap();
}

fn enqueue(step: u32, key: &str) -> String {
    format!(
        "INSERT INTO ladework_enqueue (command, subject, payload, key)
         VALUES ('Add', 'tally:a', '{{\"tally\": \"a\", \"step\": {step}}}', {key});"
    )
}

async fn another_driver_enqueues_inside_its_own_transaction(site: Site) {
    let kept = [enqueue(1, "'k'"), enqueue(2, "'k'"), enqueue(3, "NULL")].concat();
    let later = "INSERT INTO ladework_enqueue (command, subject, payload, run_at)
                 VALUES ('Add', 'tally:a', '{}', '2999-01-01T00:00:00Z');";
    as_a_stranger(
        &site,
        &format!("BEGIN; {} ROLLBACK; BEGIN; {kept} {later} COMMIT", enqueue(9, "NULL")),
    )
    .await;
    site.drain().await;
    assert_eq!(site.figures("a").await, Figures::after([1, 3]));
    assert_eq!(site.stats().await.scheduled, 1);
}

async fn what_sql_enqueues_is_checked_when_it_runs(site: Site) {
    let sql = "INSERT INTO ladework_enqueue (command, subject, payload) VALUES
               ('Add', 'tally:a', '{\"tally\": \"a\", \"step\": -1}'),
               ('Add', 'tally:a', '{\"tally\": \"b\", \"step\": 1}')";
    as_a_stranger(&site, sql).await;
    assert_eq!(site.drain().await.dead, 2);
    let mut errors: Vec<_> =
        site.records(CommandState::Dead).await.into_iter().flat_map(|it| it.errors).collect();
    errors.sort();
    let expected = [
        "it was enqueued for tally:a, but its subject is tally:b",
        "the payload cannot be read: /step: must be at least 0",
    ];
    assert_eq!(errors, expected);
}

async fn a_command_of_an_older_version_is_upcast_and_one_of_a_newer_waits(site: Site) {
    let queued = [(1, "n"), (2, "step"), (3, "step"), (4, "step")].map(|(version, field)| {
        let payload = format!(r#"{{"tally": "a", "{field}": {version}}}"#);
        Envelope::new(
            Uuid::now_v7(),
            "AddBy".into(),
            version,
            "tally:a".into(),
            payload,
            chrono::Utc::now(),
        )
    });
    site.database.enqueue(queued.into()).await.unwrap();
    assert_eq!(site.drain().await.unknown, 1);
    assert_eq!(site.figures("a").await, Figures::after([10, 20, 3]));
}
