//! Numbers, dates and text, settled by their whole column.

use ladework_tabular::{DateOrder, DecimalMark};
use serde_json::json;

use crate::library::{Library, assert_has, counts, problems};

/// A loan for each row of values.
fn file(columns: &str, rows: &[&str]) -> String {
    let rows = rows.iter().enumerate().map(|(loan, values)| format!("{loan};Emma;1;{values}"));
    format!("Loan ID;Title;Copies;{columns}\n{}", rows.collect::<Vec<_>>().join("\n"))
}

#[tokio::test]
async fn a_later_cell_settles_the_decimal_mark_of_an_earlier_one() {
    let library = Library::open().await;
    library.import(file("Fee", &["1.234", "2,50 €"])).await;
    assert_eq!(library.values("/books/0/fee"), ["1234", "2.5"]);
    library.import(file("Fee", &["1.234", "$1,000.50"])).await;
    assert_eq!(library.values("/books/0/fee"), ["1.234", "1000.5"]);
}

#[tokio::test]
async fn a_later_cell_settles_the_date_order_of_an_earlier_one() {
    let library = Library::open().await;
    library.import(file("Due On", &["01/02/2024", "13/02/2024"])).await;
    assert_eq!(library.values("/due_on"), ["2024-02-01", "2024-02-13"]);
    library.import(file("Due On", &["01.02.2024", "2.14.2024"])).await;
    assert_eq!(library.values("/due_on"), ["2024-01-02", "2024-02-14"]);
}

#[tokio::test]
async fn an_ambiguous_column_stops_the_import_until_its_flag_is_given() {
    let mut library = Library::open().await;
    let file = file("Fee;Due On", &["5;2024-01-01", "1,234;01/02/2024"]);
    assert_has(&library.stop(&file).await, &["\"Fee\"", "\"1,234\" in row 3", "--decimal-mark"]);
    library.options.decimal_mark = Some(DecimalMark::Point);
    assert_has(
        &library.stop(&file).await,
        &["\"Due On\"", "\"01/02/2024\" in row 3", "--date-order"],
    );
    library.options.date_order = Some(DateOrder::MonthFirst);
    library.import(&file).await;

    let loan = &library.handled()[1];
    assert_eq!([&loan["books"][0]["fee"], &loan["due_on"]], ["1234", "2024-01-02"]);
}

#[tokio::test]
async fn another_column_may_settle_one_and_the_report_says_so() {
    let library = Library::open().await;
    let report = library.import(file("Lent At;Due On", &["01/02/2024;15/02/2024"])).await;
    assert_eq!(library.values("/lent_at"), ["2024-02-01T00:00:00Z"]);
    assert_has(&report.understanding.notes[0], &["\"Lent At\" is read day first"]);
}

#[tokio::test]
async fn a_mixed_column_stops_the_import_only_if_a_cell_depends_on_it() {
    let library = Library::open().await;
    let mixed = ["13/02/2024", "14/02/2024", "02/15/2024", "01/02/2024"];
    assert_has(&library.stop(file("Due On", &mixed)).await, &["row 2", "row 4", "--date-order"]);

    let report = library.import(file("Due On", &mixed[..3])).await;
    assert_eq!(counts(&report), [2, 1, 0]);
    assert_has(&problems(&report)[0], &["row 4", "02/15/2024", "day first"]);
}

#[tokio::test]
async fn times_without_an_offset_are_in_the_given_zone() {
    let mut library = Library::open().await;
    library.options.time_zone = Some("Europe/Berlin".into());
    library.import(file("Lent At", &["1 Jul 2024 12:00", "2024-07-01 12:00 -0500"])).await;
    assert_eq!(library.values("/lent_at"), ["2024-07-01T10:00:00Z", "2024-07-01T17:00:00Z"]);
}

#[tokio::test]
async fn null_is_empty_but_namibia_and_leading_zeros_are_not() {
    let library = Library::open().await;
    library
        .import(file(
            "City;Zip;Country",
            &["Windhoek;NULL;NA", "Holtsville;'00501;US", "NULL;NULL;NULL"],
        ))
        .await;
    let homes = library.values("/home");
    assert_eq!([&homes[0]["zip"], &homes[0]["country"]], [&json!(null), &json!("NA")]);
    assert_eq!([&homes[1]["zip"], &homes[2]], [&json!("00501"), &json!(null)]);
}

#[tokio::test]
async fn a_unit_that_does_not_belong_is_refused() {
    let library = Library::open().await;
    let rows = ["USD;$5;10%", "USD;€5;", "USD;5%;", "USD;5;$1"];
    let report = library.import(file("Currency;Fee;Waived %", &rows)).await;
    assert_eq!(library.values("/books/0/waived_percent"), ["10"]);
    assert_has(
        &problems(&report).join("\n"),
        &["is in €, but the currency is USD", "is a percentage", "is an amount"],
    );
}

#[tokio::test]
async fn identifiers_that_passed_through_a_float_are_restored_or_refused() {
    let library = Library::open().await;
    let report = library.import("Loan ID,Title,Copies\n7.0,2.0,1.0\n8.0,9.78014E+12,1.0").await;
    let loans = library.handled();
    assert_eq!([&loans[0]["loan_id"], &loans[0]["books"][0]["title"]], ["7", "2.0"]);
    assert_has(&problems(&report)[0], &["row 3", "9.78014E+12", "spreadsheet"]);
}

#[tokio::test]
async fn a_time_that_stands_for_none_is_empty_and_a_day_is_a_day() {
    let library = Library::open().await;
    let rows = [
        "0000-00-00 00:00:00;1970-01-01",
        "1970-01-01T00:00:00Z;",
        "12/31/1969 7:00 PM;",
        "0001-01-01T00:00:00;",
        "1/0/1900;",
        "30.12.1899;",
        "9999-12-31;",
    ];
    let report = library.import(file("Lent At;Due On", &rows)).await;
    assert_eq!(counts(&report), [7, 0, 0]);
    let loans = library.handled();
    assert!(loans.iter().all(|loan| loan["lent_at"].is_null()), "{loans:?}");
    assert_eq!(loans[0]["due_on"], "1970-01-01");
    assert_has(&report.understanding.notes[0], &["\"Lent At\"", "row 2", "read as empty"]);
}

#[tokio::test]
async fn an_accounting_format_s_dash_is_zero_and_a_bare_one_is_empty() {
    let library = Library::open().await;
    library.import(file("Fee", &[" $-   ", " -   € ", " -   ", "-"])).await;
    assert_eq!(library.values("/books/0/fee"), [json!("0"), json!("0"), json!("0"), json!(null)]);
}
