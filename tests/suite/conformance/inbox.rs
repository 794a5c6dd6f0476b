//! The order of PostgreSQL's event log.

use ladework_bus::ports::Store;

use crate::rig::{Site, add};

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_an_event_that_commits_late_is_not_passed_over() {
    let site = Site::postgres().await;
    let mut slow = site.database.begin().await.unwrap();
    let late = "INSERT INTO ladework_events
                (id, subject, name, version, payload, correlation, causation, recorded_at)
                SELECT id, 'tally:late', 'Added', 1, '{}', id, id, now() FROM gen_random_uuid() AS id";
    slow.execute(late, &[]).await.unwrap();
    site.bus.send(add("early", 1)).await.unwrap();

    let commit = async {
        crate::rig::pause(200).await;
        slow.commit().await.unwrap();
    };
    let (events, ()) = tokio::join!(site.database.events_after(0, 10), commit);
    let keys: Vec<_> = events.unwrap().iter().map(|it| it.subject.key().to_owned()).collect();
    assert_eq!(keys, ["late", "early"]);
}
