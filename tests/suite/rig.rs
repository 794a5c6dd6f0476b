//! What the tests stand on: a database of either kind, workers, and patience.

#[cfg(unix)]
mod cluster;
#[cfg(unix)]
mod process;
mod site;

pub(crate) use ladework_conformance::site::{add, id, pause, until};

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
