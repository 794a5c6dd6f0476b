//! `finance import statements`.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::program::Finance;

impl Finance {
    /// The report of importing a file with this content.
    fn import(&self, content: impl AsRef<[u8]>, flags: &[&str]) -> Value {
        std::fs::write(self.folder.path().join("input"), content).unwrap();
        let output = self.run(&[&["import", "statements", "input", "--json"], flags].concat());
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        let refused = report["refused"] != 0 || report.get("problem").is_some();
        assert_eq!(output.status.code(), Some(refused.into()), "{output:?}");
        report
    }

    #[track_caller]
    fn about(&self, query: &str, ticker: &str) -> Value {
        self.json(&["ask", query, &json!({"ticker": ticker}).to_string()])["data"].take()
    }
}

fn counts(report: &Value) -> [&Value; 3] {
    ["imported", "refused", "duplicate"].map(|count| &report[count])
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn sample() -> String {
    std::fs::read_to_string(root().join("docs/samples/statements.csv")).unwrap()
}

#[test]
fn whole_units_become_millions_and_new_tickers_have_no_price() {
    let finance = Finance::new();
    finance.send(
        "RegisterCompany",
        &json!({"ticker": "LEAF", "name": "Leaf", "price_per_share": 950}),
    );
    assert_eq!(counts(&finance.import(sample(), &[])), [3, 0, 0]);

    let (new, known) = (finance.about("GetCompany", "KETL"), finance.about("GetCompany", "LEAF"));
    assert_eq!([&new["name"], &new["price_per_share"]], [&json!("Kettle Works"), &Value::Null]);
    assert_eq!([&known["name"], &known["price_per_share"]["cent"]], [&json!("Leaf"), &json!(950)]);

    let items = &finance.about("GetIncomeStatements", "LEAF")["items"];
    assert_eq!(items["revenue"]["2025"]["formatted"], "96.4");
    assert_eq!(items["net_income"]["2025"]["value"], -4_120_000);
    assert_eq!(items["eps"]["2025"]["cent"], -45);
}

#[test]
fn a_period_that_ends_by_the_seventh_of_january_belongs_to_the_year_before() {
    let finance = Finance::new();
    let rows = "A,2020-01-07,,1\nA,2022-01-08,,1\nA,2023-12-31,,1\nA,2025-01-03,2025,1\n";
    finance.import(format!("Ticker,Period Ending,Fiscal Year,Revenue\n{rows}"), &[]);
    assert_eq!(finance.about("GetIncomeStatements", "A")["years"], json!([2025, 2023, 2022, 2019]));
}

#[test]
fn a_second_import_adds_only_what_is_new_and_a_dry_run_nothing() {
    let finance = Finance::new();
    assert_eq!(counts(&finance.import(sample(), &["--dry-run"])), [3, 0, 0]);
    assert_eq!(counts(&finance.import(sample(), &[])), [3, 0, 0]);

    // A renamed company gives other commands, so it is the handler that finds them stored.
    let longer = sample().replace("Kettle Works", "Kettle") + "LEAF,,2026-06-30,99000000\n";
    assert_eq!(counts(&finance.import(longer, &[])), [1, 0, 3]);
    assert_eq!(finance.about("GetIncomeStatements", "LEAF")["years"], json!([2026, 2025]));
}

#[test]
fn a_refused_statement_names_its_cell_and_registers_nothing() {
    let finance = Finance::new();
    let rows =
        "A,2024-12-31,1840.5\nB,,100\nC,2024-12-31,100\nC,2025-01-04,200\nD,2024-12-31,1e20\n";
    let report = finance.import(format!("Ticker,Period Ending,Revenue\n{rows}"), &[]);
    assert_eq!(counts(&report), [1, 4, 0]);

    let problems = report["problems"].as_array().unwrap().iter();
    let places: Vec<_> = problems.map(|it| json!([it["row"], it["column"], it["code"]])).collect();
    let expected = [
        json!([2, "Revenue", "too_precise"]),
        json!([3, "Period Ending", "required"]),
        json!([5, "Ticker", "contradiction"]),
        json!([6, "Revenue", "too_large"]),
    ];
    assert_eq!(places, expected);
    assert_eq!(finance.run(&["ask", "GetCompany", r#"{"ticker": "A"}"#]).status.code(), Some(1));
}

#[test]
fn however_the_sample_is_saved_it_gives_the_same_statements() {
    let finance = Finance::new();
    finance.import(sample(), &[]);
    let german =
        sample().replace(',', ";").replace('.', ",").replace("1840500000", "1.840.500.000");
    let accounting =
        sample().replace("-4120000", "\"($4,120,000)\"").replace("96400000", "9.64E+07");
    let tabs = format!("\u{feff}Annual figures\r\n\r\n{}", sample().replace(',', "\t"));
    let saved: [Vec<u8>; 3] = [
        german.replace("2024-12-28", "28.12.2024").replace("2026-01-03", "03.01.2026").into(),
        accounting.replace("2026-01-03", "\"Jan 3, 2026\"").into(),
        tabs.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for file in saved {
        // Other figures would be a restatement, and count as imported.
        assert_eq!(
            counts(&finance.import(&file, &[])),
            [0, 0, 3],
            "{}",
            String::from_utf8_lossy(&file)
        );
    }
}

/// The revenue of ticker A in 2025, in millions, after importing `file` into a new database.
fn revenue(file: &str, flags: &[&str]) -> Value {
    let finance = Finance::new();
    let report = finance.import(file, flags);
    assert_eq!(counts(&report), [1, 0, 0], "{file}: {report}");
    finance.about("GetIncomeStatements", "A")["items"]["revenue"]["2025"]["millions"].take()
}

#[test]
fn a_header_a_title_a_column_or_a_flag_gives_the_scale() {
    for (file, millions) in [
        ("Ticker,Year,Revenue (USD bn)\nA,2025,1.5", 1500),
        ("Ticker,Year,Sales ($000)\nA,2025,15000", 15),
        ("Ticker,Year,revenue_musd\nA,2025,15", 15),
        ("(In millions; except per share)\nTicker,Year,Revenue\nA,2025,15", 15),
        ("Ticker,Year,Unit,Revenue\nA,2025,USD thousands,15000", 15),
        ("AMD and 3M: TOP results\nTicker,Year,Revenue (USD)\nA,2025,15000000", 15),
    ] {
        assert_eq!(revenue(file, &[]), millions, "{file}");
    }
    let half = "Ticker,Year,Revenue,Net Income (m)\nA,2025,15,2";
    assert!(Finance::new().import(half, &[])["problem"].to_string().contains("--set amounts_in"));
    assert_eq!(revenue(half, &["--set", "amounts_in=millions"]), 15);

    let unstated =
        Finance::new().import("Ticker,Year,Revenue,Net Income,EPS\nA,2025,900,80,2", &[]);
    assert_eq!(unstated["warnings"][0]["code"], "doubtful_scale");
}

#[test]
fn another_currency_is_never_stored_as_dollars() {
    let finance = Finance::new();
    for file in [
        "Ticker,Year,Currency,Revenue\nA,2025,EUR,15",
        "Ticker,Year,Currency,Reported Currency,Revenue\nA,2025,USD,TWD,15",
        "symbol,year,currency,financialCurrency,totalRevenue\nA,2025,USD,TWD,15",
        "Ticker,Year,Revenue\nA,2025,£15",
        "Ticker,Year,Revenue (CHF m)\nA,2025,15",
        "Millions of yen\nTicker,Year,Revenue\nA,2025,15",
    ] {
        let report = finance.import(file, &[]);
        assert!(report["imported"] == 0 && report.to_string().contains("currency"), "{report}");
    }
    assert_eq!(revenue("Ticker,Year,Currency,Revenue\nA,2025,usd,$15000000", &[]), 15);
}

#[test]
fn a_bad_date_is_blamed_alone_and_fy_is_no_date() {
    let file = "date,symbol,period,revenue\n2025-06-30,A,FY,15000000000";
    assert_eq!(revenue(file, &[]), 15_000);
    let report = Finance::new().import(file.replace("06-30", "06-31"), &[]);
    let columns: Vec<_> =
        report["problems"].as_array().unwrap().iter().map(|it| &it["column"]).collect();
    assert_eq!(columns, ["date"]);
}

mod outside_data {
    use super::{Finance, PathBuf, counts, json, root};

    fn data(name: &str) -> Vec<u8> {
        let folder = std::env::var_os("LADEWORK_DATA");
        let folder = folder.map_or_else(|| root().join("../shared/data"), PathBuf::from);
        std::fs::read(folder.join(name)).unwrap()
    }

    #[test]
    #[ignore = "needs outside data"]
    fn files_from_the_field_get_their_right_values_or_one_message() {
        let finance = Finance::new();
        let import = |name: &str| finance.import(data(&format!("field/{name}.csv")), &[]);
        assert_eq!(counts(&import("statement-in-other-currency")), [0, 1, 0]);
        assert!(import("unnamed-index-column")["problem"].to_string().contains("the header"));
        assert_eq!(counts(&import("statement-in-millions")), [1, 0, 0]);
        assert_eq!(counts(&import("statement-bad-date-blames-amounts")), [1, 0, 0]);
        let revenue = &finance.about("GetIncomeStatements", "KETL")["items"]["revenue"];
        assert_eq!([&revenue["2024"]["millions"], &revenue["2025"]["millions"]], [391_035; 2]);
    }

    #[test]
    #[ignore = "needs outside data"]
    fn the_statements_of_171_companies_give_their_margins() {
        let file = data("statements/income_statements.csv");
        let finance = Finance::new();
        assert_eq!(counts(&finance.import(&file, &[])), [680, 0, 0]);
        assert_eq!(counts(&finance.import(&file, &[])), [0, 0, 680]);

        let metrics = |ticker| finance.about("GetMetrics", ticker);
        assert_eq!(metrics("AAL")["items"]["profit_margin"]["2012"]["formatted"], "-7.55%");
        assert_eq!(metrics("AAPL")["items"]["gross_margin"]["2016"]["formatted"], "39.08%");
        assert_eq!(metrics("CERN")["years"], json!([2016, 2015, 2014, 2013]));
    }
}
