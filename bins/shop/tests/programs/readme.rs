//! The commands that the README shows, run in its order on one database.

use std::fs;

use serde_json::json;

use crate::harness::{Launch, Shop, checkout, eventually, get, sample};

/// The README's commands that run one of the shop's programs, less their `cargo run --bin`.
fn shown(readme: &str) -> impl Iterator<Item = &str> {
    let commands = readme.lines().filter_map(|line| line.strip_prefix("cargo run --bin "));
    commands.filter(|command| command.starts_with("shop"))
}

fn launch(shop: &Shop, command: &str, more: &[&str]) -> Launch {
    let (program, arguments) = command.split_once(" -- ").unwrap();
    let arguments: Vec<_> = arguments.split_whitespace().chain(more.iter().copied()).collect();
    let launch = match program {
        "shop" => shop.program(&arguments),
        "shop-worker" => shop.worker(&arguments),
        other => panic!("there is no program {other}"),
    };
    launch.without_env("DATABASE_URL")
}

fn copy_samples(shop: &Shop) {
    fs::create_dir_all(shop.path("docs/samples")).unwrap();
    for file in fs::read_dir(sample("")).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), shop.path("docs/samples").join(file.file_name())).unwrap();
    }
}

/// Runs each command with `flags` added, and checks what the README says of it.
fn follow_the_readme(shop: &Shop, flags: &[&str]) {
    let readme = fs::read_to_string(checkout().join("README.md")).unwrap();
    let claims = |text: &str| assert!(readme.contains(text), "the README no longer says {text:?}");
    copy_samples(shop);

    let mut followed = 0;
    for command in shown(&readme) {
        let run = || launch(shop, command, flags).run();
        match command.split_whitespace().skip(2).collect::<Vec<_>>()[..] {
            ["--drain", _] => {
                claims("Twenty commands take effect");
                let worked = run();
                worked.exits(0).prints("20 done, 1 rejected, 0 dead");
                worked.prints("is cancelled and cannot be shipped");
            }
            ["ask", "OrderSummary"] => {
                let by_status = json!({"cancelled": 1, "delivered": 1, "paid": 1, "shipped": 1});
                run().exits(0).has(&json!({"orders": 4, "by_status": by_status}));
            }
            ["import", "orders", _] => {
                run().exits(0).prints("4 imported, 0 refused");
            }
            ["import", "shipments", _] => {
                run().exits(0).prints("3 imported, 0 refused");
            }
            ["serve"] => {
                claims("<http://127.0.0.1:8080>");
                launch(shop, command, &["--help"]).run().prints("[default: 127.0.0.1:8080]");
                serve(launch(shop, command, &[flags, &["--listen", "127.0.0.1:0"]].concat()));
            }
            _ => panic!("the README shows `{command}`, and nothing here checks it"),
        }
        followed += 1;
    }
    assert_eq!(followed, 5, "the README has lost or gained a command");
}

fn serve(launch: Launch) {
    let mut server = launch.start();
    let address = server.wait_for("listening on http://");
    let answers = |path: &str| get(&format!("{address}{path}")).starts_with("HTTP/1.1 200");
    eventually("the server to be ready", || answers("/readyz").then_some(()));

    let console = get(&format!("{address}/"));
    assert!(console.starts_with("HTTP/1.1 200") && console.contains("text/html"), "{console}");
    let summary = get(&format!("{address}/queries/OrderSummary"));
    assert!(summary.contains(r#""orders":8"#), "{summary}");
    // An imported shipment leaves its invoice in the queue, so only a worker can have issued it.
    eventually("an invoice", || answers("/queries/GetInvoice?order_id=W-2001").then_some(()));
    server.stop("TERM").exits(0);
}

#[test]
fn its_commands_do_what_it_says_and_keep_everything_in_shop_db() {
    let shop = Shop::sqlite();
    follow_the_readme(&shop, &[]);
    assert_eq!(shop.ask("OrderSummary", &json!({}))["orders"], 8);
}

#[test]
#[ignore = "needs tests/services.sh"]
fn its_commands_take_a_postgres_url_from_the_services() {
    let shop = Shop::postgres();
    follow_the_readme(&shop, &["--db", &shop.db]);
    assert!(!shop.path("shop.db").exists());
}
