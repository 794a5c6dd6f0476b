//! A bad line is reported with its number and its field, and the other lines go on.

use serde_json::json;

use crate::harness::{Shop, line, new_order, one_more};

#[test]
fn each_bad_line_is_named_and_no_good_one_is_lost() {
    let pay = |rest: &str| format!(r#"{{"command": "PayOrder", {rest}}}"#).into_bytes();
    let with = |field: &str| pay(&format!(r#""payload": {{"order_id": "1"}}, {field}"#));
    let nested = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    let cases: [(Vec<u8>, &str); 17] = [
        (br#"{"command": "PayOrder",}"#.into(), "malformed JSON at column 24"),
        (br#"{"command": "PayOrder", "payload": {"#.into(), "malformed JSON: it ends early"),
        (br#"["PayOrder", {"order_id": "1"}]"#.into(), "each line must be one JSON object"),
        (br#"{"payload": {}}"#.into(), "\"command\" is missing"),
        (br#"{"command": 7}"#.into(), "command: must be text"),
        (br#"{"command": "PayOdrer"}"#.into(), "did you mean PayOrder?"),
        (br#"{"command": "GetOrder"}"#.into(), "is a query, not a command"),
        (b"{\"command\": \"caf\xe9\"}".into(), "byte 17 (0xE9) is not UTF-8"),
        (pay(r#""payload": {}"#), "PayOrder: /order_id: "),
        (pay(r#""payload": {"order_id": "1", "paid": true}"#), "PayOrder: /paid: "),
        (pay(&format!(r#""payload": {{"order_id": {nested}}}"#)), "nested more than 64 levels"),
        (with(&format!(r#""key": "{}""#, "k".repeat(9 << 20))), "past the limit of 8 MiB"),
        (with(r#""run_at": "tomorrow""#), "run_at: "),
        (with(r#""priority": 256"#), "priority: "),
        (with(r#""key": """#), "a key must have 1 to 512 bytes"),
        (with(r#""kye": "k""#), "unknown field \"kye\""),
        (with(r#""command": "CancelOrder""#), "\"command\" is given twice"),
    ];
    let mut file = line("PlaceOrder", &new_order("1")).into_bytes();
    for (bad, _) in &cases {
        file.extend([&bad[..], b"\r\n\r\n", one_more("1").as_bytes()].concat());
    }

    let shop = Shop::sqlite();
    shop.write("day.jsonl", file);
    let drained = shop.drain(&["day.jsonl"]);
    drained.exits(1).has(&json!({"done": 18, "invalid": 17, "rejected": 0, "dead": 0}));
    assert_eq!(shop.quantity("1"), 18);
    let mut reports = drained.stderr.lines().filter(|it| it.starts_with("day.jsonl: line"));
    for ((_, cause), number) in cases.iter().zip((2..).step_by(3)) {
        let report = reports.next().unwrap();
        assert!(report.starts_with(&format!("day.jsonl: line {number}: ")), "{report}");
        assert!(report.contains(cause) && report.len() < 300, "{report} lacks {cause:?}");
    }
    drained.says("Feed the corrected lines on their own");
}

#[test]
fn a_file_of_another_kind_is_refused_whole() {
    let shop = Shop::sqlite();
    let utf32: Vec<_> = one_more("1").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    for (content, kind) in
        [(&utf32[..], "UTF-32"), (b"\x1f\x8b\x08\0", "gzip"), (b"PK\x03\x04", "workbook")]
    {
        shop.write("file", content);
        shop.run(&["enqueue", "file"]).exits(1).says(kind);
    }
}

#[test]
fn no_control_character_of_a_users_reaches_the_terminal() {
    let shop = Shop::sqlite();
    let text = "a\u{1b}[2J\u{9b}\u{202e}\rb";
    let file = format!("{text}.jsonl");
    let unknown_field = line("PayOrder", &json!({"order_id": "1", text: 1}));
    shop.write(&file, line(text, &json!({})) + &unknown_field + &json!({text: 1}).to_string());
    shop.execute(&format!(
        "INSERT INTO ladework_enqueue (command, subject, payload)
         VALUES ('PayOrder', 'order:{text}', '{text}')"
    ));

    let worked = shop.worker(&["--drain", "--log", "debug", &file]).run();
    worked.exits(1).prints(r"order:a\u001b[2J\u009b\u202e\u000db").says(r"a\u001b[2J");
    let listed = shop.run(&["queue", "list", "--json"]);
    let dead = &listed.json()["commands"][0];
    assert_eq!(dead["subject"], format!("order:{text}"));
    let id = dead["id"].as_str().unwrap();
    let others = [&["queue", "list"][..], &["queue", "show", id], &["send", text, "{}"], &[text]];
    for ran in others.map(|arguments| shop.run(arguments)).iter().chain([&worked, &listed]) {
        let all = format!("{}{}", ran.stdout, ran.stderr);
        assert!(
            !all.is_empty() && !all.contains(['\u{1b}', '\u{9b}', '\u{202e}', '\r']),
            "{all:?}"
        );
    }
}
