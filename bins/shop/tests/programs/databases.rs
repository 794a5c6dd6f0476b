//! Which database is used, and which is refused.

use std::fs;
use std::net::TcpListener;

use ladework_bus::ports::Ledger;
use ladework_store::{Database, Schema};
use serde_json::json;

use crate::harness::{Shop, block_on, new_order};

on_both_engines! {
    a_database_from_a_newer_release_is_refused,
    another_contexts_database_is_shared_and_its_queue_left_alone,
}

#[track_caller]
fn assert_refused_untouched(shop: &Shop, cause: &str) {
    let bytes = || fs::read(shop.path("shop.db")).ok();
    let before = bytes();
    shop.run(&["ask", "OrderSummary"]).exits(3).says(cause);
    shop.drain(&[]).exits(3).says(cause);
    assert!(bytes() == before, "the file was changed");
}

fn a_database_from_a_newer_release_is_refused(shop: &Shop) {
    let sql = "CREATE TABLE gifts (id text)";
    let newer = shop_infrastructure::schema().migration("gifts", sql, sql);
    block_on(async { drop(Database::open(&shop.db, newer).await.unwrap()) });
    assert_refused_untouched(shop, "from a newer release");
}

fn another_contexts_database_is_shared_and_its_queue_left_alone(shop: &Shop) {
    let sql = "CREATE TABLE loans (id text)";
    let library = || Database::open(&shop.db, Schema::new("library").migration("loans", sql, sql));
    let lend =
        "INSERT INTO ladework_enqueue (command, subject, payload) VALUES ('Lend', 'loan:1', '{}')";
    block_on(async { library().await.unwrap().execute(lend, &[]).await.unwrap() });

    shop.run(&["send", "PlaceOrder", &new_order("A1").to_string()]).exits(0);
    shop.drain(&[]).exits(0).has(&json!({"unknown": 0}));
    assert_eq!(shop.stats()["pending"], 0);
    assert_eq!(block_on(async { library().await.unwrap().stats().await.unwrap().pending }), 1);
}

#[test]
fn a_file_that_is_no_database_is_refused() {
    let shop = Shop::sqlite();
    shop.write("shop.db", "order_id,carrier\n".repeat(100));
    assert_refused_untouched(&shop, "shop.db");
}

#[test]
fn the_flag_comes_before_the_variable_and_that_before_the_default() {
    let shop = Shop::sqlite();
    for (arguments, variable, expected) in [
        (&["--db", "before.db", "queue", "stats"][..], "unused.db", "before.db"),
        (&["queue", "stats", "--db", "after.db"], "unused.db", "after.db"),
        (&["queue", "stats"], "variable.db", "variable.db"),
        (&["queue", "stats"], "", "shop.db"),
    ] {
        assert!(!shop.path(expected).exists());
        shop.program(arguments).env("DATABASE_URL", variable).run().exits(0);
        assert!(shop.path(expected).exists(), "{expected}");
    }
    shop.worker(&["--drain", "--db", "worker.db"]).env("DATABASE_URL", "unused.db").run().exits(0);
    assert!(shop.path("worker.db").exists() && !shop.path("unused.db").exists());
}

#[test]
fn a_url_names_the_file_and_settings_for_postgres_name_none() {
    let shop = Shop::sqlite();
    shop.send("PlaceOrder", &new_order("1")).exits(0);
    let absolute = format!("file://{}", shop.db);
    for url in ["sqlite:shop.db", "sqlite://shop.db?mode=rwc", "file:shop.db", &absolute] {
        shop.run(&["ask", "OrderSummary", "--db", url]).exits(0).has(&json!({"orders": 1}));
    }
    let no_socket = format!("host={} user=shop dbname=shop", shop.path("").display());
    shop.run(&["queue", "stats", "--db", &no_socket]).exits(3).says("cannot connect to PostgreSQL");
    shop.run(&["queue", "stats", "--db", "Data Source=shop.db"]).exits(3).says("unusable");
    assert_eq!(fs::read_dir(shop.path("")).unwrap().count(), 1);

    // What release 0.1.0 stored under the URL as its name is still found.
    fs::rename(shop.path("shop.db"), shop.path("sqlite:shop.db")).unwrap();
    let found = shop.run(&["ask", "OrderSummary", "--db", "sqlite:shop.db"]);
    found.exits(0).has(&json!({"orders": 1})).says("rename it");
}

#[test]
fn a_folder_that_does_not_exist_is_named() {
    Shop::sqlite()
        .run(&["queue", "stats", "--db", "nowhere/shop.db"])
        .exits(3)
        .says("nowhere/shop.db");
}

#[test]
fn a_password_is_in_no_error_log_or_help() {
    // A server that hangs up on everyone.
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || listener.incoming().for_each(drop));

    let shop = Shop::sqlite();
    for url in [
        format!("postgres://shop:hunter2@{address}/shop"),
        format!("postgres://shop@{address}/shop?password=hunter2&nonsense=1"),
        format!("mysql://shop:hunter2@{address}/shop"),
    ] {
        for (arguments, code) in [(&["--drain", "--log", "trace"][..], 3), (&["--help"], 0)] {
            let worker = shop.worker(arguments).env("DATABASE_URL", &url);
            let ran = worker.env("LADEWORK_NATS", format!("nats://shop:hunter2@{address}")).run();
            assert!(!format!("{:?}", ran.exits(code)).contains("hunter2"), "{ran:?}");
        }
    }
}
