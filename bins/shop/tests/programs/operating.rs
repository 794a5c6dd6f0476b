//! Logs, metrics, and the worker inside `serve`.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use serde_json::{Value, json};

use crate::harness::{Running, Shop, eventually, get, line, new_order, one_more};

fn one_order_and_one_rejection(shop: &Shop) {
    let later = json!({"command": "PayOrder", "payload": {"order_id": "1"}, "run_at": "2999-01-01T00:00:00Z"});
    let lines = line("PlaceOrder", &new_order("1")) + &one_more("2") + &later.to_string();
    shop.program(&["enqueue", "-"]).input(lines).run().exits(0);
}

fn assert_metrics_come_to_count_it(url: &str) {
    let expected = [
        r#"ladework_commands_total{command="PlaceOrder",outcome="done"} 1"#,
        r#"ladework_commands_total{command="IncreaseOrderItemQuantity",outcome="rejected"} 1"#,
        r#"ladework_command_latency_seconds_bucket{command="PlaceOrder",le="+Inf"} 1"#,
        r#"ladework_queue_depth{state="scheduled"} 1"#,
        r#"ladework_queue_depth{state="pending"} 0"#,
        "ladework_queue_oldest_seconds 0",
    ];
    eventually("the metrics", || {
        let metrics = get(url);
        expected.iter().all(|wanted| metrics.lines().any(|line| line == *wanted)).then_some(())
    });
}

fn serve(shop: &Shop, arguments: &[&str]) -> (Running, String) {
    let mut server =
        shop.program(&[&["serve", "--listen", "localhost:0"], arguments].concat()).start();
    let address = server.wait_for("listening on http://");
    (server, address)
}

#[test]
fn a_worker_serves_depth_age_outcomes_and_latency() {
    let shop = Shop::sqlite();
    let mut worker = shop.worker(&["--metrics", "127.0.0.1:0"]).start();
    let url = worker.wait_for("Metrics are at http://");
    one_order_and_one_rejection(&shop);
    assert_metrics_come_to_count_it(&url);
    assert!(get(&url.replace("metrics", "readyz")).starts_with("HTTP/1.1 200"));
    worker.stop("TERM").exits(0);
}

#[test]
fn a_server_runs_queued_commands_and_counts_them() {
    let shop = Shop::sqlite();
    let (server, address) = serve(&shop, &[]);
    one_order_and_one_rejection(&shop);
    assert_metrics_come_to_count_it(&format!("{address}/metrics"));
    server.stop("TERM").exits(0);
    assert_eq!(shop.stats()["workers"], 0);
}

#[test]
fn the_depth_counts_each_command_under_one_state() {
    let shop = Shop::sqlite();
    shop.execute(
        "INSERT INTO ladework_enqueue (command, subject, payload)
         VALUES ('Novel', 'order:1', '{}'), ('PayOrder', 'order:2', '{}'), ('ShipOrder', 'order:2', '{}')",
    );
    shop.run(&["queue", "pause", "PayOrder"]).exits(0);
    shop.drain(&[]).exits(0);
    let (_server, address) = serve(&shop, &["--no-worker"]);
    let metrics = get(&format!("{address}/metrics"));
    for state in ["pending", "unknown", "paused"] {
        assert!(metrics.contains(&format!("depth{{state=\"{state}\"}} 1\n")), "{metrics}");
    }
    assert_eq!(shop.stats()["pending"], 3);
}

#[test]
fn a_server_closes_a_connection_that_has_been_idle_for_as_long_as_it_was_told() {
    let shop = Shop::sqlite();
    let (_server, address) = serve(&shop, &["--idle-timeout", "2s"]);
    let (mut stream, mut reply) = (TcpStream::connect(&address).unwrap(), String::new());
    stream.set_read_timeout(Some(Duration::from_mins(3))).unwrap();
    write!(stream, "GET /healthz HTTP/1.1\r\nHost: {address}\r\n\r\n").unwrap();
    stream.read_to_string(&mut reply).unwrap();
    assert!(reply.starts_with("HTTP/1.1 200"), "{reply}");
    shop.run(&["serve", "--idle-timeout", "0s"]).exits(2);
}

#[test]
fn a_server_without_its_worker_leaves_the_queue_alone() {
    let shop = Shop::sqlite();
    one_order_and_one_rejection(&shop);
    let (server, address) = serve(&shop, &["--no-worker"]);
    assert!(get(&format!("{address}/queries/OrderSummary")).contains(r#""orders":0"#));
    shop.run(&["queue", "stats", "--json"]).has(&json!({"pending": 2, "workers": 0}));
    server.stop("INT").exits(0);
}

#[test]
fn an_address_that_is_taken_ends_the_program_with_3() {
    let (shop, taken) = (Shop::sqlite(), TcpListener::bind("127.0.0.1:0").unwrap());
    let address = taken.local_addr().unwrap().to_string();
    shop.run(&["serve", "--listen", &address]).exits(3).says(&address);
    shop.worker(&["--metrics", &address]).run().exits(3).says(&address);
}

#[test]
fn a_tokens_file_must_hold_a_token() {
    let shop = Shop::sqlite();
    let start = || shop.run(&["serve", "--listen", "127.0.0.1:0", "--tokens-file", "tokens"]);
    start().exits(3).says("cannot read tokens");
    shop.write("tokens", "# none yet\n");
    start().exits(2).says("it holds no token");
}

#[test]
fn with_json_logs_every_line_is_an_object_and_a_follow_up_names_its_cause() {
    let shop = Shop::sqlite();
    let order = json!({"order_id": "1"});
    let shipping = line("ShipOrder", &json!({"order_id": "1", "carrier": "DHL"}));
    shop.write(
        "day.jsonl",
        line("PlaceOrder", &new_order("1")) + &line("PayOrder", &order) + &shipping + "oops",
    );
    let worked = shop.drain(&["day.jsonl", "--log-format", "json", "--log", "debug"]);
    let logs: Vec<Value> =
        worked.exits(1).stderr.lines().map(|line| serde_json::from_str(line).unwrap()).collect();

    let bad_line = logs.iter().find(|log| log["level"] == "WARN").unwrap();
    assert!(bad_line["message"].as_str().unwrap().starts_with("day.jsonl: line 4"));
    let run_of = |name: &str| {
        let done =
            shop.run(&["queue", "list", "--json", "--state", "done", "--command", name]).json();
        let mut spans = logs.iter().map(|log| &log["span"]);
        spans
            .find(|span| span["id"] == done["commands"][0]["id"] && span["purpose"] == "Run")
            .unwrap()
    };
    let (shipping, invoice) = (run_of("ShipOrder"), run_of("IssueInvoice"));
    assert!(shipping["id"].is_string());
    assert_eq!(
        (&invoice["causation"], &invoice["correlation"]),
        (&shipping["id"], &shipping["id"])
    );
    assert!(!worked.stderr.contains("Münster"), "a payload was logged");

    let failed = shop.program(&["enqueue", "missing"]).env("LADEWORK_LOG_FORMAT", "json").run();
    assert_eq!(serde_json::from_str::<Value>(&failed.exits(3).stderr).unwrap()["level"], "ERROR");
}
