//! Schedules that cannot run.

use ladework_bus::Bus;
use ladework_tests::Tallies;
use ladework_worker::Worker;

use crate::rig::{Site, add};

#[tokio::test]
async fn a_worker_refuses_to_start_with_a_cron_expression_that_it_cannot_read() {
    let site = Site::sqlite().await;
    let registry = Tallies::registry().schedule("tick", "daily at 3", add("clock", 1));
    let bus = Bus::new(Tallies, registry, site.database.clone()).unwrap();
    let fault = Worker::new(bus.dispatcher().clone(), site.database).drain().await.unwrap_err();
    assert!(
        fault.to_string().starts_with("the schedule tick cannot run at \"daily at 3\""),
        "{fault}"
    );
}
