//! Hosts, variables, passwords and encodings.

use std::net::TcpListener;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use futures_util::future::join_all;
use ladework_bus::ports::Ledger;
use ladework_store::Database;
use ladework_tests::schema;

use crate::rig::{Cluster, Site, connect, free_port, until};

/// What a worker that has only these variables writes, if it fails.
fn drain(cluster: &Cluster, location: &str, variables: &[(&str, &str)]) -> Result<(), String> {
    let mut worker = Command::new(env!("CARGO_BIN_EXE_tally-worker"));
    worker.args([location, "drain"]).current_dir(cluster.path("")).env_clear();
    let output = worker.env("HOME", cluster.path("")).envs(variables.to_vec()).output().unwrap();
    output.status.success().then_some(()).ok_or(String::from_utf8_lossy(&output.stderr).into())
}

#[tokio::test]
#[ignore = "needs tests/services.sh"]
async fn services_variables_pairs_sockets_and_the_password_file_lead_where_they_do_in_libpq() {
    let cluster = Cluster::new("--encoding=UTF8");
    cluster.run("sed -i '1i host all ann 127.0.0.1/32 scram-sha-256' data/pg_hba.conf");
    cluster.start();
    let admin = connect(&cluster.url("postgres")).await;
    admin.batch_execute("CREATE ROLE ann LOGIN CREATEDB PASSWORD 'a:b c'").await.unwrap();
    let (port, socket) = (cluster.port.to_string(), cluster.path("").display().to_string());
    let ann = [("PGHOST", "127.0.0.1"), ("PGPORT", &port), ("PGUSER", "ann"), ("PGDATABASE", "a")];
    let with = |more| [&ann[..], &[more]].concat();

    drain(&cluster, "postgres://", &with(("PGPASSWORD", "a:b c"))).unwrap();
    drain(&cluster, "dbname=b password='a:b c'", &ann).unwrap();
    drain(&cluster, &format!("host={socket} user=postgres dbname=c sslmode=require"), &ann)
        .unwrap();
    cluster.run(r"printf '%s\n' '127.0.0.1:*:*:ann:a\:b c' >.pgpass; chmod 644 .pgpass");
    assert!(drain(&cluster, "postgres:///d", &ann).unwrap_err().contains("password"));
    cluster.run("chmod 600 .pgpass");
    drain(&cluster, "postgres:///d", &ann).unwrap();

    // This server has no TLS, and neither of these may go on without it.
    for strict in [("PGSSLMODE", "verify-full"), ("PGSSLROOTCERT", "system")] {
        let refusal = drain(&cluster, "postgres:///e", &with(strict)).unwrap_err();
        assert!(
            refusal.contains("does not support TLS") || refusal.contains("no root"),
            "{refusal}"
        );
    }
    let made = "SELECT string_agg(datname || ':' || datdba::regrole, ' ' ORDER BY datname)
                FROM pg_database WHERE length(datname) = 1";
    let made: String = admin.query_one(made, &[]).await.unwrap().get(0);
    assert_eq!(made, "a:ann b:ann c:postgres d:ann");
}

#[tokio::test]
#[ignore = "needs tests/services.sh"]
async fn services_a_silent_host_is_waited_for_once_and_the_primary_is_found_wherever_it_is() {
    let primary = Cluster::started();
    drop(Site::at(primary.url("tally")).await);
    let standby = primary.lagging_standby(free_port());
    let (silent, calls) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(AtomicU32::new(0)));
    let (first, counted) = (silent.local_addr().unwrap(), calls.clone());
    std::thread::spawn(move || {
        silent.incoming().inspect(|_| _ = counted.fetch_add(1, Relaxed)).collect::<Vec<_>>()
    });

    let hosts = format!("{first},127.0.0.1:{},127.0.0.1:{}", standby.port, primary.port);
    let site = Site::at(format!("postgres://postgres@{hosts}/tally?connect_timeout=3")).await;
    let port = "SELECT current_setting('port')::bigint FROM pg_sleep(0.1)";
    let ports = join_all([(); 4].map(|()| site.value::<u32>(port))).await;
    assert_eq!((ports, calls.load(Relaxed)), (vec![primary.port.into(); 4], 1));

    primary.crash();
    standby.promote();
    until("it has found the new primary", async || site.database.ping().await.is_ok()).await;
    assert_eq!(site.value::<u32>(port).await, u32::from(standby.port));

    let alone = format!("postgres://postgres@{first}/tally?connect_timeout=1");
    let error = Database::open(&alone, schema()).await.unwrap_err().to_string();
    assert!(error.contains(&format!("{first}: no answer within 1s")), "{error}");
}

#[tokio::test]
#[ignore = "needs tests/services.sh"]
async fn services_a_database_that_is_not_utf8_is_refused_and_a_new_one_always_is_utf8() {
    let cluster = Cluster::new("--encoding=LATIN1");
    cluster.start();
    let error = Database::open(&cluster.url("postgres"), schema()).await.unwrap_err();
    assert!(error.to_string().contains("encoding is LATIN1"), "{error}");
    let site = Site::at(cluster.url("fresh")).await;
    assert_eq!(site.value::<String>("SHOW server_encoding").await, "UTF8");
}
