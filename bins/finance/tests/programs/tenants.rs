//! Each tenant sees exactly what it would see alone.

use ladework_store::testing::Scratch;
use serde_json::{Value, json};
use uuid::Uuid;

use crate::program::{Finance, Server};

ladework_store::on_both_engines! {
    the_same_messages_with_the_same_ids_and_keys_give_each_tenant_what_it_would_get_alone,
    a_tenant_s_operator_sees_and_touches_only_that_tenant,
}

const TENANTS: [&str; 2] = ["acme", "globex"];
const TICKERS: [&str; 3] = ["A", "B", "C"];

fn bearer(name: &str) -> String {
    format!("Authorization: Bearer {name}-0123456789abcdef")
}

struct Office {
    finance: Finance,
    server: Server,
}

impl Office {
    /// Both tenants' applications have the same name.
    fn on(location: &str) -> Self {
        let own = TENANTS.map(|it| format!("app:read-write tenant={it}:{it}-0123456789abcdef"));
        let tokens = format!(
            "{},ops:read-write tenant=acme operator:ops-0123456789abcdef,root:read-write:root-0123456789abcdef",
            own.join(",")
        );
        let variables = vec![("DATABASE_URL", location.to_owned()), ("LADEWORK_TOKENS", tokens)];
        let finance = Finance { variables, ..Finance::new() };
        Self { server: finance.serve_with(&["--no-worker"]), finance }
    }

    fn run(&self, arguments: &[&str], file: &str) -> String {
        std::fs::write(self.finance.folder.path().join("input"), file).unwrap();
        let output = self.finance.run(arguments);
        format!("{:?} {}", output.status.code(), String::from_utf8_lossy(&output.stdout))
    }

    /// What the tenant is told.
    fn take(&self, tenant: &str, Step { way, name, payload, key }: &Step) -> String {
        let (token, key_header) = (bearer(tenant), format!("Idempotency-Key: {key}"));
        let post = |headers: &[&str]| {
            self.server.request(&format!("POST /commands/{name}"), headers, &payload.to_string())
        };
        let line = json!({"command": name, "payload": payload, "key": key, "tenant": tenant});
        let row = format!(
            "Ticker,Year,Revenue\n{},2022,{}\n",
            payload["ticker"].as_str().unwrap(),
            key.len() + 7
        );
        match way {
            0..=2 => format!("{:?}", post(&[&token, &key_header])),
            3 => format!("{:?}", post(&[&token])),
            4 | 5 => format!("{:?}", post(&[&token, &key_header, "Prefer: respond-async"])),
            6 => self.run(&["enqueue", "input", "--json"], &line.to_string()),
            7 => self
                .run(&["--tenant", tenant, "send", name, &payload.to_string(), "--key", key], ""),
            _ => self.run(
                &[
                    "import",
                    "statements",
                    "input",
                    "--set",
                    "amounts_in=millions",
                    "--tenant",
                    tenant,
                ],
                &row,
            ),
        }
    }

    fn look(&self, tenant: &str) -> Vec<String> {
        let paths = TICKERS.iter().flat_map(|it| {
            ["", "/income-statements"].map(|end| format!("GET /companies/{it}{end}"))
        });
        let seen =
            paths.map(|line| format!("{:?}", self.server.request(&line, &[&bearer(tenant)], "")));
        let log = [
            "--tenant",
            tenant,
            "queue",
            "list",
            "--state",
            "done,rejected,pending",
            "--limit",
            "999",
            "--json",
        ];
        let log = self.finance.json(&log)["commands"].take();
        let log = log.as_array().unwrap().iter().map(|it| {
            ["command", "subject", "key", "state", "sent_by"]
                .map(|field| it[field].to_string())
                .join(" ")
        });
        seen.chain(log).collect()
    }
}

struct Step {
    way: u8,
    name: &'static str,
    payload: Value,
    key: String,
}

fn any_step(dice: &mut fastrand::Rng) -> Step {
    let (ticker, number) = (dice.choice(TICKERS).unwrap(), dice.u32(1..4));
    let (name, payload) = match dice.u8(..3) {
        0 => (
            "RegisterCompany",
            json!({"ticker": ticker, "name": format!("Firm {number}"), "price_per_share": 100}),
        ),
        1 => ("QuoteCompany", json!({"ticker": ticker, "price_per_share": number})),
        _ => (
            "RecordIncomeStatement",
            json!({"ticker": ticker, "year": 2021 + number, "revenue": number}),
        ),
    };
    Step { way: dice.u8(..9), name, payload, key: "k".repeat(dice.usize(1..16)) }
}

/// Ids are made up as they are needed, so each becomes the number of its first mention.
fn numbered(told: &[String]) -> Vec<String> {
    let mut ids: Vec<&str> = Vec::new();
    for text in told {
        let found = (0..text.len())
            .filter_map(|at| text.get(at..at + 36).filter(|it| Uuid::try_parse(it).is_ok()));
        found.for_each(|id| ids.extend((!ids.contains(&id)).then_some(id)));
    }
    let number = |text: &String| {
        ids.iter()
            .enumerate()
            .fold(text.clone(), |text, (nth, id)| text.replace(id, &format!("#{nth}")))
    };
    told.iter().map(number).collect()
}

/// Each tenant skips other steps, so that the same keys come to stand for different things.
fn play(office: &Office, tenants: &[&str]) -> Vec<Vec<String>> {
    let seed = std::env::var("LADEWORK_SEED").map_or(17, |it| it.parse().unwrap());
    let (mut dice, mut told) = (fastrand::Rng::with_seed(seed), vec![Vec::new(); tenants.len()]);
    for _ in 0..4 {
        for _ in 0..14 {
            let (step, skipping) = (any_step(&mut dice), TENANTS.get(dice.usize(..6)));
            for (tenant, told) in
                tenants.iter().zip(&mut told).filter(|(it, _)| Some(*it) != skipping)
            {
                told.push(office.take(tenant, &step));
            }
        }
        office.finance.json(&["work", "--drain", "--json"]);
        tenants.iter().zip(&mut told).for_each(|(tenant, told)| told.extend(office.look(tenant)));
    }
    told.iter().map(|told| numbered(told)).collect()
}

async fn the_same_messages_with_the_same_ids_and_keys_give_each_tenant_what_it_would_get_alone(
    scratch: Scratch,
) {
    let shared = Office::on(scratch.location());
    let together = play(&shared, &TENANTS);
    for (tenant, together) in TENANTS.into_iter().zip(&together) {
        let alone = play(&Office::on("alone.db"), &[tenant]).remove(0);
        assert_eq!(together.len(), alone.len());
        together.iter().zip(&alone).for_each(|(together, alone)| assert_eq!(together, alone));
        for sign in ["key_reused", "already_exists", "(202", "1 imported", "\"enqueued\":1"] {
            assert!(alone.iter().any(|it| it.contains(sign)), "{sign} never came up: {alone:#?}");
        }
    }
    let of_none = shared.server.request("GET /companies/A", &[&bearer("root")], "");
    assert_eq!(of_none.0, 404);
}

async fn a_tenant_s_operator_sees_and_touches_only_that_tenant(scratch: Scratch) {
    let Office { finance, server } = &Office::on(scratch.location());
    let [own, other] = TENANTS.map(|tenant| {
        let company = json!({"ticker": "A", "name": format!("Of {tenant}")}).to_string();
        let id =
            finance.json(&["send", "RegisterCompany", &company, "--tenant", tenant])["id"].take();
        let quote = r#"{"ticker": "A", "price_per_share": 5}"#;
        let (_, queued) = server.request(
            "POST /commands/QuoteCompany",
            &[&bearer(tenant), "Prefer: respond-async"],
            quote,
        );
        (id, serde_json::from_str::<Value>(&queued).unwrap()["id"].take())
    });
    let page = |who: &str, line: &str| server.request(line, &[&bearer(who)], "");
    for (ids, status) in [(&own, 200), (&other, 404)] {
        assert_eq!(page("ops", &format!("GET /companies/{}", ids.0.as_str().unwrap())).0, status);
        assert_eq!(
            page("ops", &format!("GET /console/commands/{}", ids.1.as_str().unwrap())).0,
            status
        );
    }
    assert_eq!(
        page("ops", &format!("POST /console/commands/{}/discard", other.1.as_str().unwrap())).0,
        404
    );
    for path in [
        "/",
        "/console/commands",
        "/console/timeline?subject=A",
        "/console/timeline?subject=@globex/company:A",
    ] {
        let (status, shown) = page("ops", &format!("GET {path}"));
        assert!(
            status == 200 && shown.contains("@acme/company:A") && !shown.contains("Of globex"),
            "{path}: {shown}"
        );
        assert!(!shown.contains(other.1.as_str().unwrap()), "{path}");
    }
    assert!(page("root", "GET /console/commands").1.contains("@globex/company:A"));
    for (who, pending) in [("ops", 1), ("root", 2)] {
        assert!(
            page(who, "GET /metrics").1.contains(&format!("{{state=\"pending\"}} {pending}\n"))
        );
    }
    assert_eq!([page("acme", "GET /").0, page("acme", "GET /metrics").0], [403, 403]);
}

#[test]
fn a_tenant_that_cannot_be_meant_is_refused() {
    let finance = Finance::new();
    let line = |tenant| json!({"command": "QuoteCompany", "payload": {"ticker": "A", "price_per_share": 1}, "tenant": tenant});
    std::fs::write(
        finance.folder.path().join("lines"),
        format!("{}\n{}\n", line("globex"), line("acme")),
    )
    .unwrap();
    for (arguments, code, why) in [
        (&["enqueue", "lines", "--tenant", "acme"][..], 1, "line 1: tenant: it is \"globex\""),
        (&["ask", "GetCompany", "--tenant", "a/b"], 2, "a tenant's name"),
        (&["backup", "copy.db", "--tenant", "acme"], 2, "for all tenants"),
    ] {
        let output = finance.run(arguments);
        assert!(
            output.status.code() == Some(code)
                && String::from_utf8_lossy(&output.stderr).contains(why),
            "{output:?}"
        );
    }
}
