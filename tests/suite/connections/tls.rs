//! `sslmode`, with certificates that are made as PostgreSQL's manual makes them.

use ladework_store::Database;
use ladework_tests::schema;

use crate::rig::Cluster;

/// `signed` signs as the manual does, which gives version 1 before OpenSSL 3.2.
const CERTIFICATES: &str = "
    umask 077
    curve='-newkey ec -pkeyopt ec_paramgen_curve:prime256v1'
    echo 'basicConstraints = critical,CA:TRUE' >authority
    echo 'subjectAltName = DNS:db.test' >named
    own() { openssl req -new -x509 -days 2 -nodes -text -out $1.crt -keyout $1.key -subj /CN=$2 $3; }
    signed() {
        openssl req -new -nodes -text -out $1.csr -keyout $1.key -subj /CN=$2 $curve
        openssl x509 -req -in $1.csr -text -days 2 -CA $3.crt -CAkey $3.key -CAcreateserial \
            -out $1.crt $4
        cat $3.crt >>$1.crt
    }
    own self db.test; own root root; own stranger root
    signed plain db.test root
    signed middle middle root '-extfile authority'
    signed chained db.test middle
    signed modern other.test root '-extfile named'
    signed expired db.test root '-days -1'
    signed ann ann root
    signed forged db.test ann
    signed mallory ann stranger
";

fn with_certificates() -> Cluster {
    let cluster = Cluster::new("--encoding=UTF8");
    cluster.run(CERTIFICATES);
    cluster.configure("ssl = on\nssl_ca_file = '../root.crt'");
    cluster
}

fn serve(cluster: &Cluster, name: &str) {
    cluster.configure(&format!("ssl_cert_file = '../{name}.crt'\nssl_key_file = '../{name}.key'"));
    cluster.start();
}

/// Whether the connection is encrypted, or why there is none. `@` stands for the folder.
async fn open(cluster: &Cluster, settings: &str) -> Result<bool, String> {
    let (port, settings) =
        (cluster.port, settings.replace('@', cluster.path("").to_str().unwrap()));
    let place = format!("host=db.test hostaddr=127.0.0.1 port={port} user=postgres dbname=tally");
    let database = Database::open(&format!("{place} {settings}"), schema()).await;
    let mine = "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()";
    Ok(database.map_err(|it| it.to_string())?.query(mine, &[]).await.unwrap()[0].get(0).unwrap())
}

async fn assert_refused(cluster: &Cluster, settings: &str, words: &str) {
    let outcome = open(cluster, settings).await;
    assert!(outcome.as_ref().is_err_and(|why| why.contains(words)), "{settings}: {outcome:?}");
}

#[tokio::test]
#[ignore = "needs tests/services.sh"]
async fn services_each_mode_checks_as_much_of_the_server_as_it_does_in_libpq() {
    let cluster = with_certificates();
    for (name, root) in
        [("self", "self"), ("plain", "root"), ("chained", "root"), ("modern", "root")]
    {
        serve(&cluster, name);
        let trusting = |rest: &str| format!("sslrootcert=@{root}.crt {rest}");
        for settings in [
            String::new(),
            "sslmode=require".to_owned(),
            "sslmode=require ssl_max_protocol_version=TLSv1.2".to_owned(),
            trusting("sslmode=verify-full"),
            trusting("sslmode=verify-ca host=other.test"),
            trusting("sslmode=require host=other.test"),
        ] {
            assert_eq!(open(&cluster, &settings).await, Ok(true), "{name}: {settings}");
        }
        assert_refused(&cluster, &trusting("sslmode=verify-full host=other.test"), "name").await;
        for mode in ["prefer", "require", "verify-ca"] {
            let settings = format!("sslrootcert=@stranger.crt sslmode={mode}");
            assert_refused(&cluster, &settings, "certificate").await;
        }
        assert_refused(&cluster, "sslrootcert=system", "certificate").await;
        cluster.crash();
    }
    for (name, words) in [("expired", "Expired"), ("forged", "UnknownIssuer")] {
        serve(&cluster, name);
        assert_refused(&cluster, "sslmode=verify-ca sslrootcert=@root.crt", words).await;
        assert_eq!(open(&cluster, "sslmode=allow").await, Ok(false));
        cluster.crash();
    }
    assert_refused(&cluster, "sslrootcert=system sslmode=prefer", "needs sslmode=verify-full")
        .await;
}

#[tokio::test]
#[ignore = "needs tests/services.sh"]
async fn services_a_client_certificate_logs_in_and_the_other_way_is_tried_if_one_is_barred() {
    let cluster = with_certificates();
    cluster.run(
        "printf '%s\n' 'hostssl all ann all cert' 'hostnossl all postgres all trust' \
         >data/pg_hba.conf",
    );
    serve(&cluster, "plain");
    let admin = crate::rig::connect(&cluster.url("postgres")).await;
    admin.batch_execute("CREATE ROLE ann LOGIN SUPERUSER").await.unwrap();

    let ann = "user=ann sslcert=@ann.crt sslkey=@ann.key";
    assert_eq!(open(&cluster, ann).await, Ok(true));
    assert_eq!(open(&cluster, &format!("{ann} sslmode=allow")).await, Ok(true));
    assert_eq!(open(&cluster, "sslmode=prefer").await, Ok(false));
    assert_refused(&cluster, "user=ann", "requires a valid client certificate").await;
    assert_refused(&cluster, "user=ann sslcert=@mallory.crt sslkey=@mallory.key", "connect").await;
    assert_refused(&cluster, &format!("{ann} sslkey=@plain.key"), "does not belong").await;
    cluster.run("chmod 644 ann.key");
    assert_refused(&cluster, ann, "others can read it").await;
}
