//! The storm on PostgreSQL.

use super::{Storm, Weather, rage};
use crate::rig::{Cluster, Site, connect, free_port, pause};

#[derive(Debug, Clone, Copy)]
enum Fault {
    Disconnect,
    ReadOnly,
    LockedRows,
    Crash,
    Failover,
}

struct Servers {
    primary: Cluster,
    other_port: u16,
}

const DISCONNECT: &str =
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'tally'";

impl Weather for Servers {
    type Fault = Fault;
    const FAULTS: &[Fault] = &[
        Fault::Disconnect,
        Fault::Disconnect,
        Fault::ReadOnly,
        Fault::LockedRows,
        Fault::LockedRows,
        Fault::Crash,
        Fault::Failover,
    ];

    async fn strike(&mut self, fault: Fault, storm: &mut Storm) {
        let admin = connect(&self.primary.url("postgres")).await;
        let run = async |sql| admin.batch_execute(sql).await.unwrap();
        match fault {
            Fault::Disconnect => run(DISCONNECT).await,
            Fault::ReadOnly => {
                run("ALTER DATABASE tally SET default_transaction_read_only = on").await;
                run(DISCONNECT).await;
                pause(storm.dice.u64(..400)).await;
                run("ALTER DATABASE tally RESET ALL").await;
            }
            Fault::LockedRows => {
                let stranger = connect(&self.primary.url("tally")).await;
                let lock = "BEGIN; SELECT FROM tallies WHERE name < '4' FOR UPDATE SKIP LOCKED";
                stranger.batch_execute(lock).await.unwrap();
                storm.accept().await;
                pause(storm.dice.u64(..400)).await;
            }
            Fault::Crash => {
                self.primary.crash();
                self.primary.start();
            }
            Fault::Failover => {
                let (standby, safe) =
                    (self.primary.lagging_standby(self.other_port), storm.accepted.len());
                storm.accept().await;
                self.primary.crash();
                standby.promote();
                self.other_port = std::mem::replace(&mut self.primary, standby).port;
                storm.forget_what_is_lost(safe).await;
            }
        }
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_every_accepted_command_takes_effect_once_and_in_order() {
    let (primary, other_port) = (Cluster::started(), free_port());
    let hosts = format!("127.0.0.1:{},127.0.0.1:{other_port}", primary.port);
    let site = Site::at(format!("postgres://postgres@{hosts}/tally")).await;
    Box::pin(rage(site, Servers { primary, other_port })).await;
}
