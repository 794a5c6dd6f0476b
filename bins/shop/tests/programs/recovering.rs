//! `backup` and `restore`, and a SQLite file that is lost under a running server.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use serde_json::json;

use crate::harness::{Shop, block_on, eventually, line, new_order, one_more};
use crate::http::serving::Serving;

fn orders(shop: &Shop) -> u64 {
    shop.ask("OrderSummary", &json!({}))["orders"].as_u64().unwrap()
}

fn file_named(shop: &Shop, part: &str) -> Option<String> {
    let names = fs::read_dir(shop.path("")).unwrap().map(|it| it.unwrap().file_name());
    let mut names = names.map(|name| name.into_string().unwrap());
    names.find(|name| name.contains(part) && name.ends_with('Z'))
}

/// A backup of one order, and a crash that leaves three in the write-ahead log.
fn crashed_after_a_backup() -> Shop {
    let shop = Shop::sqlite();
    let server = Serving::start(&shop, &[]);
    server.send("PlaceOrder", &new_order("1"), &[]).is(200);
    shop.run(&["backup", "monday.db"]).exits(0).prints("monday.db");
    for id in ["2", "3"] {
        server.send("PlaceOrder", &new_order(id), &[]).is(200);
    }
    shop.run(&["restore", "monday.db"]).exits(3).says("is in use");
    server.process.stop("KILL");
    shop
}

#[test]
fn a_backup_is_restored_after_a_crash_and_the_replaced_database_is_kept() {
    let shop = crashed_after_a_backup();
    let backup = fs::read(shop.path("monday.db")).unwrap();
    shop.run(&["restore", "monday.db"]).exits(0).prints("shop.db.replaced-");
    assert_eq!(orders(&shop), 1);
    assert!(fs::read(shop.path("monday.db")).unwrap() == backup, "the backup was changed");
    let kept = file_named(&shop, ".replaced-").unwrap();
    shop.run(&["ask", "OrderSummary", "--db", &kept]).exits(0).has(&json!({"orders": 3}));
}

#[test]
fn a_backup_that_is_copied_over_a_crashed_database_is_not_mixed_with_its_log() {
    let shop = crashed_after_a_backup();
    fs::copy(shop.path("monday.db"), shop.path("shop.db")).unwrap();
    shop.run(&["ask", "OrderSummary"]).exits(3).says("shop.db-wal is left from");
    shop.run(&["restore", "monday.db"]).exits(0);
    assert_eq!(orders(&shop), 1);
}

#[test]
fn a_backup_beside_a_busy_worker_is_one_moment() {
    let shop = Shop::sqlite();
    shop.write("day.jsonl", line("PlaceOrder", &new_order("1")) + &one_more("1").repeat(3000));
    shop.run(&["enqueue", "day.jsonl"]).exits(0);
    let worker = shop.worker(&["--batch", "4"]).start();
    eventually("work to begin", || (shop.stats()["pending"] != 3001).then_some(()));
    shop.run(&["backup", "busy.db"]).exits(0);
    worker.stop("KILL");

    shop.run(&["restore", "busy.db"]).exits(0);
    shop.drain(&[]).exits(0).has(&json!({"rejected": 0}));
    assert_eq!(shop.quantity("1"), 3001);
}

#[test]
fn what_would_lose_data_is_refused_and_changes_nothing() {
    let shop = Shop::sqlite();
    shop.run(&["backup", "none.db"]).exits(3).says("shop.db does not exist");
    shop.send("PlaceOrder", &new_order("1")).exits(0);
    shop.run(&["backup", "monday.db"]).exits(0);
    shop.run(&["backup", "monday.db"]).exits(3).says("never replaces");
    shop.run(&["backup", "shop.db"]).exits(3).says("never replaces");

    let whole = fs::read(shop.path("monday.db")).unwrap();
    shop.write("cut.db", &whole[..whole.len() / 2]);
    shop.write("torn.db", [&whole[..8192], &[7; 4096], &whole[12_288..]].concat());
    shop.write("notes.txt", "order_id,carrier\n".repeat(100));
    shop.write("empty.db", "");
    for (file, words) in [
        ("cut.db", "damaged"),
        ("torn.db", "damaged"),
        ("notes.txt", "some other kind of file"),
        ("empty.db", "is empty"),
        ("missing.db", "does not exist"),
        ("shop.db", "the database itself"),
    ] {
        shop.run(&["restore", file]).exits(3).says(words);
    }
    assert_eq!((orders(&shop), file_named(&shop, ".replaced-")), (1, None));
    shop.run(&["backup", "x", "--db", "postgres://"]).exits(3).says("pg_dump");

    shop.run(&["restore", "monday.db", "--db", "torn.db"]).exits(0);
    shop.run(&["restore", "monday.db", "--db", "new.db"]).exits(0);
    for file in ["torn.db", "new.db"] {
        shop.run(&["ask", "OrderSummary", "--db", file]).exits(0).has(&json!({"orders": 1}));
    }
}

#[test]
fn the_database_its_log_and_its_backup_are_for_their_owner_alone() {
    let shop = Shop::sqlite();
    let _server = Serving::start(&shop, &[]);
    shop.run(&["backup", "monday.db"]).exits(0);
    for file in ["shop.db", "shop.db-wal", "shop.db-shm", "monday.db"] {
        assert_eq!(
            shop.path(file).metadata().unwrap().permissions().mode() & 0o777,
            0o600,
            "{file}"
        );
    }
}

#[test]
fn a_server_whose_file_is_gone_accepts_nothing_more_and_rescues_what_it_had() {
    let delete: fn(&Shop) = |shop| fs::remove_file(shop.path("shop.db")).unwrap();
    let delete_log: fn(&Shop) = |shop| fs::remove_file(shop.path("shop.db-wal")).unwrap();
    let replace: fn(&Shop) = |shop| fs::rename(shop.path("old.db"), shop.path("shop.db")).unwrap();
    for (mishap, words) in
        [(delete, "was deleted"), (delete_log, "-wal was"), (replace, "was replaced")]
    {
        let shop = Shop::sqlite();
        let server = Serving::start(&shop, &[]);
        shop.run(&["backup", "old.db"]).exits(0);
        server.send("PlaceOrder", &new_order("1"), &[]).is(200);
        mishap(&shop);

        server.send("PlaceOrder", &new_order("2"), &[]).is(503);
        server.send("PlaceOrder", &new_order("3"), &["Prefer: respond-async"]).is(503);
        server.get("/readyz").is(503);
        server.get("/healthz").is(200);
        let rescued = eventually("the copy", || file_named(&shop, ".rescued-"));
        server.process.stop("TERM").says(words).says(&rescued);
        shop.run(&["restore", &rescued]).exits(0);
        assert_eq!(orders(&shop), 1);
    }
}

#[test]
fn a_program_that_starts_a_new_file_beside_a_rescued_copy_names_it() {
    let shop = Shop::sqlite();
    let server = Serving::start(&shop, &["--no-worker"]);
    fs::remove_file(shop.path("shop.db")).unwrap();
    server.get("/readyz").is(503);
    let rescued = eventually("the copy", || file_named(&shop, ".rescued-"));
    server.process.stop("TERM");
    shop.run(&["ask", "OrderSummary"]).exits(0).says("starts empty").says(&rescued);
}

#[test]
fn a_program_that_starts_after_the_file_was_deleted_shares_nothing_with_the_server() {
    let shop = Shop::sqlite();
    let server = Serving::start(&shop, &["--no-worker"]);
    for id in ["1", "2"] {
        server.send("PlaceOrder", &new_order(id), &[]).is(200);
    }
    fs::remove_file(shop.path("shop.db")).unwrap();
    shop.send("PlaceOrder", &new_order("3")).exits(0);

    server.get("/readyz").is(503);
    let rescued = eventually("the copy", || file_named(&shop, ".rescued-"));
    server.process.stop("TERM");
    shop.run(&["ask", "OrderSummary", "--db", &rescued]).exits(0).has(&json!({"orders": 2}));
    assert_eq!(orders(&shop), 1);
}

#[test]
fn a_server_whose_file_is_overwritten_accepts_nothing_more_and_leaves_the_new_content_whole() {
    for other in ["backup.db", "plain.db"] {
        let shop = Shop::sqlite();
        let order = new_order("other").to_string();
        shop.run(&["send", "PlaceOrder", &order, "--db", "plain.db"]).exits(0);
        shop.run(&["backup", "backup.db", "--db", "plain.db"]).exits(0);
        shop.send("PlaceOrder", &new_order("1")).exits(0);
        let server = Serving::start(&shop, &["--no-worker"]);
        shop.launch("touch", &["shop.db"]).run().exits(0);
        server.send("PlaceOrder", &new_order("2"), &[]).is(200);
        fs::copy(shop.path(other), shop.path("shop.db")).unwrap();

        server.get("/readyz").is(503);
        server.send("PlaceOrder", &new_order("3"), &[]).is(503);
        server.process.stop("TERM").says("was overwritten");
        assert_eq!(orders(&shop), 1);
        shop.ask("GetOrder", &json!({"order_id": "other"}));
    }
}

#[test]
fn a_drain_gives_up_at_a_damaged_page_and_leaves_the_commands_queued() {
    let shop = Shop::sqlite();
    shop.write("day.jsonl", line("PlaceOrder", &new_order("1")) + &one_more("1"));
    shop.run(&["enqueue", "day.jsonl"]).exits(0);
    let root = "SELECT rootpage FROM sqlite_schema WHERE name = 'ladework_events'";
    let page: u32 =
        block_on(async { shop.database().await.query(root, &[]).await.unwrap()[0].get(0) })
            .unwrap();
    let mut bytes = fs::read(shop.path("shop.db")).unwrap();
    bytes[(page as usize - 1) * 4096..][..64].fill(7);
    shop.write("shop.db", bytes);

    shop.drain(&["--attempts", "1"]).exits(3).says("the database is damaged");
    shop.run(&["queue", "stats", "--json"]).has(&json!({"pending": 2, "dead": 0}));
    shop.run(&["backup", "monday.db"]).exits(3).says("damaged");
    assert!(!shop.path("monday.db").exists());
}
