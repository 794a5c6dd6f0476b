use serde_json::{Value, json};

use crate::program::Finance;

fn with_apple() -> (Finance, Value) {
    let finance = Finance::new();
    let company = json!({"ticker": "AAPL", "name": "Apple Inc.", "price_per_share": 14_964, "market_cap": 2_420_000});
    let id = finance.send("RegisterCompany", &company)["id"].take();
    for statement in [
        json!({"ticker": "AAPL", "year": 2022, "revenue": 386_017, "cost_of_revenue": 218_786,
            "gross_profit": 167_231, "operating_expenses": 47_852, "operating_profit": 119_379,
            "interest_expense": 2_722, "income_tax_expense": 17_062, "net_income": 101_935, "eps": 620}),
        json!({"ticker": "AAPL", "year": 2021, "revenue": 24_855.25, "net_income": -1_876.5, "eps": -560}),
    ] {
        assert_eq!(finance.send("RecordIncomeStatement", &statement), json!({"outcome": "added"}));
    }
    (finance, id)
}

#[test]
fn a_company_is_found_by_its_ticker_or_its_id() {
    let (finance, id) = with_apple();
    let expected = json!({"data": {
        "id": id, "ticker": "AAPL", "name": "Apple Inc.",
        "price_per_share": {"cent": 14_964, "dollar": 149.64, "formatted": "$149.64"},
        "market_cap": {"millions": 2_420_000, "formatted": "2.42T"},
    }});
    let server = finance.serve();
    for key in ["AAPL", "aapl", id.as_str().unwrap()] {
        assert_eq!(server.get(&format!("/companies/{key}")), (200, expected.clone()));
    }
    assert_eq!(finance.json(&["ask", "GetCompany", r#"{"ticker": "AAPL"}"#]), expected);
    assert!(finance.folder.path().join("finance.db").exists());
}

#[test]
fn a_market_cap_is_shown_in_trillions_billions_or_millions() {
    let finance = Finance::new();
    let server = finance.serve();
    for (millions, formatted) in [(204_100, "204.1B"), (172, "172M"), (999_960, "1.00T")] {
        let company =
            json!({"ticker": format!("T{millions}"), "name": "Acme", "market_cap": millions});
        finance.send("RegisterCompany", &company);
        let company = server.data(&format!("/companies/T{millions}"));
        assert_eq!(company["market_cap"], json!({"millions": millions, "formatted": formatted}));
        assert_eq!(company.get("price_per_share"), Some(&Value::Null));
    }
}

#[test]
fn income_statements_are_by_item_and_newest_first() {
    let (finance, _) = with_apple();
    let data = finance.serve().data("/companies/AAPL/income-statements");
    let items = &data["items"];
    assert_eq!(data["years"], json!([2022, 2021]));
    assert_eq!(
        items["revenue"].to_string(),
        json!({
            "2022": {"value": 386_017_000_000_i64, "millions": 386_017, "formatted": "386,017"},
            "2021": {"value": 24_855_250_000_i64, "millions": 24_855.25, "formatted": "24,855.25"},
        })
        .to_string()
    );
    for (item, formatted) in [
        ("cost_of_revenue", "218,786"),
        ("gross_profit", "167,231"),
        ("operating_expenses", "47,852"),
        ("operating_profit", "119,379"),
        ("interest_expense", "2,722"),
        ("income_tax_expense", "17,062"),
        ("net_income", "101,935"),
    ] {
        assert_eq!(items[item]["2022"]["formatted"], formatted, "{item}");
    }
    assert_eq!(items["net_income"]["2021"]["formatted"], "-1,876.5");
    assert_eq!(items["gross_profit"].get("2021"), Some(&Value::Null));
    let eps = json!({
        "2022": {"cent": 620, "dollar": 6.2, "formatted": "$6.20"},
        "2021": {"cent": -560, "dollar": -5.6, "formatted": "-$5.60"},
    });
    assert_eq!(items["eps"], eps);
}

#[test]
fn metrics_have_margins_with_their_lines_and_a_pe_ratio() {
    let (finance, id) = with_apple();
    let data = finance.serve().data(&format!("/companies/{}/metrics", id.as_str().unwrap()));
    let items = &data["items"];
    assert_eq!(data["years"], json!([2022, 2021]));
    let gross = json!({
        "value": 0.433_222, "formatted": "43.32%",
        "top_line": {"value": 386_017_000_000_i64, "millions": 386_017, "formatted": "386,017"},
        "bottom_line": {"value": 167_231_000_000_i64, "millions": 167_231, "formatted": "167,231"},
    });
    assert_eq!(items["gross_margin"], json!({"2022": gross, "2021": null}));
    assert_eq!(items["operating_margin"]["2022"]["formatted"], "30.93%");
    assert_eq!(items["profit_margin"]["2022"]["formatted"], "26.41%");
    assert_eq!(items["profit_margin"]["2021"]["formatted"], "-7.55%");
    assert_eq!(items["pe_ratio"], json!({"2022": {"value": "24.14"}, "2021": null}));
}

#[test]
fn without_revenue_or_earnings_every_metric_is_null() {
    let (finance, _) = with_apple();
    let idle = json!({"ticker": "AAPL", "year": 2022, "revenue": 0, "gross_profit": 0,
        "operating_profit": -3, "net_income": -3, "eps": 0});
    assert_eq!(finance.send("RecordIncomeStatement", &idle), json!({"outcome": "restated"}));
    let data = finance.serve().data("/companies/AAPL/metrics");
    for metric in ["gross_margin", "operating_margin", "profit_margin", "pe_ratio"] {
        assert_eq!(data["items"][metric].get("2022"), Some(&Value::Null), "{metric}");
    }
}

#[test]
fn an_unknown_company_is_not_found_at_any_path() {
    let finance = Finance::new();
    let server = finance.serve();
    for key in ["NONE", "01900000-0000-7000-8000-000000000001", "not%20a%20ticker"] {
        for rest in ["", "/income-statements", "/metrics"] {
            let (status, problem) = server.get(&format!("/companies/{key}{rest}"));
            assert_eq!((status, &problem["code"]), (404, &json!("not_found")), "{key}{rest}");
        }
    }
}

#[test]
fn the_paths_are_in_the_openapi_document() {
    let finance = Finance::new();
    let (_, document) = finance.serve().get("/openapi.json");
    for rest in ["", "/income-statements", "/metrics"] {
        assert!(document["paths"][format!("/companies/{{company}}{rest}")]["get"].is_object());
    }
}

#[test]
fn every_bad_figure_is_reported_at_its_field() {
    let payload = r#"{"ticker": "AAPL", "year": 22, "net_income": 0.0000001, "eps": 6.2}"#;
    let output = Finance::new().run(&["send", "RecordIncomeStatement", payload]);
    let problem: Value = serde_json::from_slice(&output.stdout).unwrap();
    let pointers = problem["violations"].as_array().unwrap().iter().map(|it| &it["pointer"]);
    assert_eq!(pointers.collect::<Vec<_>>(), ["/year", "/net_income", "/eps", "/revenue"]);
    assert_eq!(output.status.code(), Some(1));
}
