//! Which column fills which field.

use ladework_tabular::{ImportError, Importer, Layout};
use serde_json::json;

use crate::library::{Library, Shelve, assert_has, counts, problems};

fn pair(field: &str, value: &str) -> Vec<(String, String)> {
    vec![(field.into(), value.into())]
}

#[tokio::test]
async fn any_command_is_read_through_its_own_names_and_casts() {
    let mut library = Library::open().await;
    library.importer = Importer::new("books", "", Layout::of::<Shelve>());
    let report =
        library.import("Book,boughtOn,Signed\nEmma,032 of 2024,Yes\nKim,2024-02-01,no").await;

    assert_eq!(
        library.handled(),
        [json!({"title": "Emma", "bought_on": "2024-02-01", "signed": true})]
    );
    assert_has(&problems(&report)[0], &["row 3", "boughtOn", "2024-02-01", "%j of %Y"]);
}

#[tokio::test]
async fn the_report_says_which_columns_were_used_and_which_left() {
    let report = Library::open().await.import("Loan #,Shelf,Title,Qty,Copies\n1,A,Emma,9,1").await;
    let used = r#"Columns used: "Loan #" as loan_id, "Title" as title, "Copies" as copies"#;
    assert_has(&report.understanding.to_string(), &[used, r#"Columns left: "Shelf", "Qty""#]);
}

#[tokio::test]
async fn missing_columns_are_one_message_that_lists_those_found() {
    let message = Library::open().await.stop("Report\nLoan ID,Work,Country\n1,Emma,GB").await;
    let missing = "no column for city (which goes with country), title, copies.";
    assert_has(&message, &[missing, r#"row 2 are "Loan ID", "Work", "Country""#, "--map"]);
}

#[tokio::test]
async fn fields_are_mapped_set_and_ignored_by_their_plain_names() {
    let mut library = Library::open().await;
    library.options.map = pair("title", "work");
    library.options.set = [pair("copies", "2"), pair("country", "GB")].concat();
    library.options.ignore = vec!["Title".into(), "lent_at".into()];
    library.import("Loan ID,Title,Work,City,Lent At\n1,Dr,Emma,Bath,soon").await;

    let loan = &library.handled()[0];
    assert_eq!([&loan["books"][0]["title"], &loan["home"]["country"]], ["Emma", "GB"]);
    assert_eq!(loan["books"][0]["copies"], 2);
}

#[tokio::test]
async fn an_option_that_names_nothing_lists_what_there_is() {
    let mut library = Library::open().await;
    let file = "Loan ID,Title,Copies\n1,Emma,1";
    library.options.map = pair("tilte", "Title");
    let error = library.try_import(file).await.unwrap_err();
    assert!(
        matches!(&error, ImportError::Usage(message) if message.contains("title, copies")),
        "{error}"
    );

    library.options.map = pair("title", "Work");
    assert_has(&library.stop(file).await, &["\"Work\", which is not a column", "\"Copies\""]);
}

#[tokio::test]
async fn two_columns_with_one_name_must_be_told_apart() {
    let mut library = Library::open().await;
    let file = "Loan ID,Title,Copies,title\n1,Dr,1,Emma";
    assert_has(&library.stop(file).await, &["--map title=2 or --map title=4"]);

    library.options.map = pair("title", "4");
    assert_eq!(counts(&library.import(file).await), [1, 0, 0]);
    assert_eq!(library.values("/books/0/title"), ["Emma"]);
}
