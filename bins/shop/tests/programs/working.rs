//! `shop-worker`: its summary, waking, and stopping.

use serde_json::json;

use crate::harness::{Shop, eventually, line, new_order, one_more, sample};

on_both_engines! {
    the_summary_names_each_rejections_reason_and_the_code_stays_0,
    a_waiting_worker_runs_what_another_process_enqueues,
    sigterm_in_mid_drain_loses_nothing_and_uses_no_attempt,
    a_command_of_an_unknown_type_is_left_for_a_newer_worker,
}

fn the_summary_names_each_rejections_reason_and_the_code_stays_0(shop: &Shop) {
    let shipping = |id: &str| line("ShipOrder", &json!({"order_id": id, "carrier": "DHL"}));
    shop.write("day.jsonl", line("PlaceOrder", &new_order("1")) + &shipping("1") + &shipping("2"));
    let drained = shop.drain(&["day.jsonl"]);
    drained
        .exits(0)
        .has(&json!({"done": 1, "rejected": 2, "dead": 0, "duplicate": 0, "invalid": 0}));
    drained.has(&json!({"rejected_by_code": {"illegal_transition": 1, "not_found": 1}}));

    // The rejections freed their keys, so those lines run again.
    let again = shop.worker(&["--drain", "day.jsonl"]).run();
    again.exits(0).prints("0 done, 2 rejected, 0 dead").prints("1 duplicate");
    again.prints("ShipOrder order:2: order 2 does not exist (not_found)");
    again.prints(drained.json()["rejections"][0]["detail"].as_str().unwrap());
}

fn a_waiting_worker_runs_what_another_process_enqueues(shop: &Shop) {
    let mut worker = shop.worker(&["--json"]).start();
    worker.wait_for("Waiting for commands");
    shop.program(&["enqueue", "-"]).input(line("PlaceOrder", &new_order("1"))).run().exits(0);
    eventually("the order", || (shop.stats()["pending"] == 0).then_some(()));
    worker.stop("INT").exits(0).has(&json!({"done": 1}));
}

fn sigterm_in_mid_drain_loses_nothing_and_uses_no_attempt(shop: &Shop) {
    const COMMANDS: u64 = 3000;
    shop.send("PlaceOrder", &new_order("1")).exits(0);
    shop.write("more.jsonl", (0..COMMANDS).map(|_| one_more("1")).collect::<String>());
    shop.run(&["enqueue", "more.jsonl"]).exits(0);

    // With one attempt, a command that lost one would be dead. A long lease shows it was given up.
    let worker = shop.worker(&["--json", "--batch=1", "--attempts=1", "--lease=1h"]).start();
    eventually("the first commit", || (shop.quantity("1") > 1).then_some(()));
    let done = worker.stop("TERM").exits(0).json()["done"].as_u64().unwrap();
    assert_eq!(shop.quantity("1"), 1 + done);
    let stats = shop.run(&["queue", "stats", "--json"]);
    stats.has(&json!({"pending": COMMANDS - done, "retrying": 0, "dead": 0, "workers": 0}));

    shop.drain(&["--attempts=1"]).exits(0).has(&json!({"done": COMMANDS - done, "dead": 0}));
    assert_eq!(shop.quantity("1"), 1 + COMMANDS);
}

fn a_command_of_an_unknown_type_is_left_for_a_newer_worker(shop: &Shop) {
    shop.execute(
        "INSERT INTO ladework_enqueue (command, subject, payload) VALUES ('GiftWrap', 'order:1', '{}')",
    );
    shop.worker(&["--drain"]).run().exits(0).prints("Left for a newer worker: 1 command.");
    shop.run(&["queue", "stats"]).exits(0).prints("waiting for a newer worker");
}

#[test]
fn a_long_list_of_rejections_is_cut_and_counted_by_reason() {
    let shop = Shop::sqlite();
    shop.write("lost.jsonl", (0..1005).map(|id| one_more(&id.to_string())).collect::<String>());
    let worked = shop.run(&["work", "--drain", "lost.jsonl"]);
    worked.exits(0).prints("and 5 more").prints("1005 not_found");
    assert_eq!(worked.stdout.matches("does not exist").count(), 1000);
}

#[test]
fn sigterm_while_files_are_being_enqueued_says_that_the_run_is_incomplete() {
    let shop = Shop::sqlite();
    let mut worker = shop.worker(&["--again", "-"]).interactive().start();
    worker.type_in(&one_more("1"));
    eventually("the line", || (shop.stats()["pending"] == 1).then_some(()));
    worker.stop("TERM").exits(3).says("stopped before every line was enqueued");
}

#[test]
fn a_finished_run_leaves_one_whole_file() {
    let shop = Shop::sqlite();
    shop.drain(&[&sample("day.jsonl")]).exits(0);
    let files = std::fs::read_dir(shop.path(".")).unwrap().map(|file| file.unwrap().file_name());
    assert_eq!(files.collect::<Vec<_>>(), ["shop.db"]);
}

/// `script` is util-linux's, and gives the worker a terminal.
#[test]
#[cfg(target_os = "linux")]
fn on_a_terminal_there_is_a_progress_bar_and_elsewhere_none() {
    let (shop, day) = (Shop::sqlite(), sample("day.jsonl"));
    let command = format!("'{}' --drain '{day}'", env!("CARGO_BIN_EXE_shop-worker"));
    let on_terminal = shop.launch("script", &["-qec", &command, "/dev/null"]).env("TERM", "xterm");
    on_terminal.run().exits(0).prints("Enqueueing [").prints("1 rejected");
    let piped = shop.worker(&["--drain", &day]).env("TERM", "xterm").run();
    assert!(!piped.exits(0).stderr.contains(['\r', '\u{1b}']), "{:?}", piped.stderr);
}
