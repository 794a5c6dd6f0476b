//! Help, usage, completions, and what else needs no database.

use crate::harness::Shop;

const SUBCOMMANDS: [&str; 15] = [
    "send",
    "ask",
    "messages",
    "enqueue",
    "work",
    "queue",
    "serve",
    "import",
    "relay",
    "backup",
    "restore",
    "keys",
    "migration",
    "ddl",
    "completions",
];

#[test]
fn every_help_has_examples_and_creates_no_database() {
    let shop = Shop::sqlite();
    for subcommand in SUBCOMMANDS {
        shop.run(&[subcommand, "--help"])
            .exits(0)
            .prints(&format!("Examples:\n  shop {subcommand}"));
    }
    shop.run(&["--help"]).exits(0).prints("shop send PlaceOrder").prints("Exit codes");
    shop.worker(&["--help"]).run().exits(0).prints("shop-worker --drain commands.jsonl");
    shop.run(&["import", "--help"]).prints("Fields of shipments:").prints("tracking_number");
    assert!(!shop.path("shop.db").exists());
}

#[test]
fn the_examples_that_send_and_ask_can_be_pasted_into_a_shell() {
    let shop = Shop::sqlite();
    let help = shop.run(&["--help"]).stdout;
    let examples = help.lines().filter_map(|line| line.strip_prefix("  shop "));
    let examples: Vec<_> = examples.filter(|it| !it.starts_with("import")).collect();
    assert!(examples.len() >= 4);
    for example in examples {
        let script = format!("\"$0\" {example}");
        shop.launch("sh", &["-c", &script, env!("CARGO_BIN_EXE_shop")]).run().exits(0);
    }
}

#[test]
fn each_program_tells_its_version() {
    let (shop, version) = (Shop::sqlite(), env!("CARGO_PKG_VERSION"));
    assert_eq!(shop.run(&["--version"]).exits(0).stdout, format!("shop {version}\n"));
    assert_eq!(
        shop.worker(&["--version"]).run().exits(0).stdout,
        format!("shop-worker {version}\n")
    );
}

#[test]
fn wrong_usage_exits_with_2_and_prints_no_result() {
    let shop = Shop::sqlite();
    for arguments in [
        &[][..],
        &["ship"],
        &["send", "PayOrder"],
        &["enqueue"],
        &["queue", "show", "17"],
        &["queue", "discard"],
        &["queue", "list", "--state", "lost"],
        &["work", "--batch", "0"],
        &["work", "--lease", "soon"],
        &["import", "recipes", "file.csv"],
        &["import", "orders", "file.csv", "--map", "sku"],
        &["serve", "--listen", "8080"],
        &["ddl", "recipes"],
    ] {
        let ran = shop.run(arguments);
        assert!(ran.exits(2).stdout.is_empty() && !ran.stderr.is_empty(), "{arguments:?}");
    }
    assert!(!shop.path("shop.db").exists());
}

#[test]
fn completion_offers_subcommands_and_the_names_of_messages() {
    let shop = Shop::sqlite();
    shop.write("shop.bash", &shop.run(&["completions", "bash"]).exits(0).stdout);
    let complete = |words: &str| {
        let script = format!(
            ". ./shop.bash; COMP_WORDS=(shop {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
             _shop shop \"${{COMP_WORDS[COMP_CWORD]}}\" \"${{COMP_WORDS[COMP_CWORD - 1]}}\"
             echo \"${{COMPREPLY[@]}}\""
        );
        shop.launch("bash", &["-c", &script]).run().exits(0).stdout.clone()
    };
    assert_eq!(complete("enq"), "enqueue\n");
    assert_eq!(complete("send Ship"), "ShipOrder\n");
    assert_eq!(complete("ask Order"), "OrderSummary\n");

    for shell in ["bash", "zsh", "fish", "powershell"] {
        shop.run(&["completions", shell]).exits(0).prints("date-order");
        shop.worker(&["--completions", shell]).run().exits(0).prints("shop-worker").prints("drain");
    }
    assert!(!shop.path("shop.db").exists());
}

#[test]
fn messages_are_listed_with_their_fields() {
    let shop = Shop::sqlite();
    let words = |arguments: &[&str]| {
        shop.run(arguments).exits(0).stdout.split_whitespace().collect::<Vec<_>>().join(" ")
    };
    assert!(words(&["messages"]).contains("GetOrder query"));
    let fields = words(&["messages", "PlaceOrder"]);
    for field in
        ["lines list of object required", "quantity integer required", "placed_at time default now"]
    {
        assert!(fields.contains(field), "{field} is not in {fields}");
    }
    shop.run(&["messages", "PlaceBet"]).exits(1).says("`shop messages` lists them");
    assert!(!shop.path("shop.db").exists());
}

#[test]
fn the_ddl_is_printed_for_either_database_without_opening_one() {
    let shop = Shop::sqlite();
    shop.run(&["ddl"]).exits(0).prints("CREATE TABLE \"customers\"").prints("STRICT");
    let orders = shop.run(&["ddl", "orders", "--engine", "postgres"]);
    orders.exits(0).prints("CREATE TABLE \"order_lines\"").prints("timestamptz").prints("CHECK");
    assert!(!orders.stdout.contains("customers") && !shop.path("shop.db").exists());
}
