//! Creating, migrating and refusing databases.

use futures_util::future::join_all;
use ladework_store::{Database, Error, Schema};
use ladework_tests::schema;

use crate::rig::{Site, add, on_both, variable};

on_both!(
    programs_that_start_together_migrate_once,
    a_later_migration_keeps_the_data_and_shuts_out_the_older_release,
    a_migration_that_fails_leaves_nothing_behind,
    an_edited_migration_or_another_context_is_refused,
);

fn with_migration(sql: &'static str) -> Schema {
    schema().migration("later", sql, sql)
}

async fn programs_that_start_together_migrate_once(site: Site) {
    let location = site.elsewhere();
    let open = |_| {
        tokio::spawn({
            let location = location.clone();
            async move { Database::open(&location, schema()).await }
        })
    };
    for database in join_all((0..6).map(open)).await {
        let applied = database
            .unwrap()
            .unwrap()
            .query("SELECT 1 FROM ladework_migrations WHERE version = 1", &[])
            .await;
        assert_eq!(applied.unwrap().len(), 2);
    }
}

async fn a_later_migration_keeps_the_data_and_shuts_out_the_older_release(site: Site) {
    site.bus.send(add("a", 1)).await.unwrap();
    let newer = with_migration("ALTER TABLE tallies ADD COLUMN note text");
    let newer = Database::open(&site.location, newer).await.unwrap();
    assert_eq!(newer.query("SELECT note FROM tallies", &[]).await.unwrap().len(), 1);
    let error = Database::open(&site.location, schema()).await.unwrap_err();
    assert!(matches!(error, Error::Newer { found: 2, known: 1, .. }), "{error}");
}

async fn a_migration_that_fails_leaves_nothing_behind(site: Site) {
    let broken = with_migration("CREATE TABLE notes (text text); SELECT missing FROM notes");
    let error = Database::open(&site.location, broken).await.unwrap_err().to_string();
    assert!(
        error.starts_with("tally migration 2 (later) failed") && error.contains("missing"),
        "{error}"
    );
    Database::open(&site.location, with_migration("CREATE TABLE notes (text text)")).await.unwrap();
}

async fn an_edited_migration_or_another_context_is_refused(site: Site) {
    let edited = Schema::new("tally").migration("tallies", "SELECT 1", "SELECT 1");
    let error = Database::open(&site.location, edited).await.unwrap_err();
    assert!(error.to_string().contains("was edited after it ran"), "{error}");
    let error = Database::open(&site.location, Schema::new("library")).await.unwrap_err();
    assert!(error.to_string().contains("belongs to tally, not to library"), "{error}");
}

#[tokio::test]
async fn a_file_that_is_not_ours_or_is_newer_is_refused_untouched() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    std::fs::write(path("short"), "x").unwrap();
    std::fs::write(path("letter"), "Dear reader,\n".repeat(500)).unwrap();
    rusqlite::Connection::open(path("foreign"))
        .unwrap()
        .execute_batch("CREATE TABLE t (a)")
        .unwrap();
    drop(
        Database::open(&path("newer"), with_migration("CREATE TABLE notes (text text)"))
            .await
            .unwrap(),
    );

    for (name, words) in [
        ("short", "some other kind of file"),
        ("letter", "some other kind of file"),
        ("foreign", "another program's SQLite database"),
        ("newer", "from a newer release"),
    ] {
        let before = std::fs::read(path(name)).unwrap();
        let error = Database::open(&path(name), schema()).await.unwrap_err();
        assert!(error.to_string().contains(words), "{name}: {error}");
        assert!(std::fs::read(path(name)).unwrap() == before, "{name} was changed");
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 4);
}

#[tokio::test]
async fn sqlite_writes_ahead_with_full_durability_and_can_be_backed_up_while_open() {
    let site = Site::sqlite().await;
    let mut transaction = site.database.begin().await.unwrap();
    let settings = "SELECT * FROM pragma_journal_mode, pragma_synchronous, pragma_fullfsync";
    let settings = transaction.query(settings, &[]).await.unwrap().remove(0);
    assert_eq!((settings.get(0), settings.get(1)), (Ok("wal".to_owned()), Ok(2_u32)));
    assert_eq!(settings.get(2), Ok(true));
    drop(transaction);

    site.enqueue(add("a", 1)).await;
    let backup = site.elsewhere();
    Database::back_up(&site.location, schema(), backup.as_ref()).await.unwrap();
    let restored = Database::open(&backup, schema()).await.unwrap();
    assert_eq!(restored.query("SELECT 1 FROM ladework_queue", &[]).await.unwrap().len(), 1);
}

#[tokio::test]
#[ignore = "needs tests/services.sh"]
async fn services_postgres_is_reached_over_tls_and_an_unknown_certificate_is_refused() {
    let site = Site::postgres().await;
    let place = site.location.split('?').next().unwrap().replace("127.0.0.1", "localhost");
    let open = async |options: &str| Database::open(&format!("{place}?{options}"), schema()).await;
    let trusted =
        format!("sslmode=verify-full&sslrootcert={}", variable("LADEWORK_TEST_POSTGRES_CA"));
    for (options, encrypted) in
        [(&*trusted, true), ("sslmode=require", true), ("sslmode=disable", false)]
    {
        let mine = "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()";
        let rows = open(options).await.unwrap().query(mine, &[]).await.unwrap();
        assert_eq!(rows[0].get(0), Ok(encrypted), "{options}");
    }
    let error = open("sslmode=verify-full").await.unwrap_err();
    assert!(error.to_string().contains("certificate"), "{error}");
}
