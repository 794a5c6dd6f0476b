//! What the tests stand on: a database of either kind, workers, and patience.

#[cfg(unix)]
mod cluster;
#[cfg(unix)]
mod process;
mod site;

use std::time::{Duration, Instant};

use ladework_model::Id;
use ladework_tests::{Add, Tally};

#[cfg(unix)]
pub(crate) use self::cluster::{Cluster, connect, free_port};
#[cfg(unix)]
pub(crate) use self::process::Process;
pub(crate) use self::site::{Site, variable};

/// Makes each `async fn(Site)` a test on SQLite, and one on PostgreSQL.
macro_rules! on_both {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            use crate::rig::Site;

            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            async fn sqlite() {
                super::$test(Site::sqlite().await).await;
            }

            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            #[ignore = "needs tests/services.sh"]
            async fn services_postgres() {
                super::$test(Site::postgres().await).await;
            }
        }
    )*};
}

pub(crate) use on_both;

/// Far longer than anything should take, so that a loaded machine fails no test.
const PATIENCE: Duration = Duration::from_mins(4);

pub(crate) async fn until(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds().await {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        pause(20).await;
    }
}

pub(crate) async fn pause(milliseconds: u64) {
    tokio::time::sleep(Duration::from_millis(milliseconds)).await;
}

pub(crate) fn id(tally: impl std::fmt::Display) -> Id<Tally> {
    tally.to_string().parse().unwrap()
}

pub(crate) fn add(tally: impl std::fmt::Display, step: u32) -> Add {
    Add::new(id(tally), step, None)
}
