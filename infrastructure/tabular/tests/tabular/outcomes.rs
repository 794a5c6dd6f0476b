//! Grouping, refusals, the rejects file, and importing again.

use std::fmt::Write;
use std::fs;

use ladework_tabular::{ImportError, Importer, Layout, Mode};

use crate::library::{Library, Shelve, assert_has, counts, problems};

const HEADER: &str = "Loan ID,Currency,Title,Copies\n";

#[tokio::test]
async fn rows_with_one_subject_form_one_command_however_far_apart() {
    let library = Library::open().await;
    let mut file = HEADER.to_owned();
    for (title, currency) in [("a", "EUR"), ("b", ""), ("c", "eur")] {
        (0..600).for_each(|loan| writeln!(file, "{loan},{currency},{title}{loan},1").unwrap());
    }
    assert_eq!(counts(&library.import(file).await), [600, 0, 0]);

    for loan in library.handled() {
        let id = loan["loan_id"].as_str().unwrap();
        let titles: Vec<_> =
            loan["books"].as_array().unwrap().iter().map(|book| book["title"].clone()).collect();
        assert_eq!(titles, ["a", "b", "c"].map(|title| format!("{title}{id}")));
        assert_eq!(loan["currency"], "EUR");
    }
}

#[tokio::test]
async fn a_record_with_a_bad_row_is_refused_whole_with_all_its_causes() {
    let library = Library::open().await;
    let rows = "1,EUR,a,1\n2,EUR,b,1\n1,USD,c,two\n1,,,300\nbanned,,d,1\n";
    let report = library.import(format!("{HEADER}{rows}")).await;

    assert_eq!((counts(&report), library.values("/loan_id")), ([1, 2, 0], vec!["2".into()]));
    let places: Vec<_> = (report.problems.iter())
        .map(|problem| {
            (problem.row, problem.column.as_deref().unwrap(), problem.value.as_deref().unwrap())
        })
        .collect();
    let expected = [
        (4, "Currency", "USD"),
        (4, "Copies", "two"),
        (5, "Copies", "300"),
        (5, "Title", ""),
        (6, "Loan ID", "banned"),
    ];
    assert_eq!(places, expected);
    assert_has(&problems(&report).join("\n"), &["contradicts \"EUR\" in row 2", "may not borrow"]);
}

#[tokio::test]
async fn a_shifted_row_takes_its_record_with_it_wherever_the_subject_stands() {
    let library = Library::open().await;
    let report =
        library.import("Title,Copies,Loan ID\nYes, Minister,1,A\nEmma,1,A\nKim,1,B\n").await;
    assert_eq!((counts(&report), library.values("/loan_id")), ([1, 1, 0], vec!["B".into()]));
    assert_has(&problems(&report)[0], &["row 2", "4 fields where the header has 3"]);
}

#[tokio::test]
async fn a_line_with_no_subject_does_not_leave_the_record_above_a_line_short() {
    let library = Library::open().await;
    let report =
        library.import(format!("{HEADER}1,EUR,a,1\n,,b,1\n2,EUR,c,1\n,EUR,d,1\n,,,4\n")).await;
    assert_eq!(counts(&report), [0, 3, 0]);

    // The first of these contradicts the loan above it, and agrees with the one below.
    let rows = "1,EUR,a,1\n,USD,b,1\n2,USD,c,1\n,GBP,d,1\n3,EUR,e,1\n";
    let report = library.import(format!("{HEADER}{rows}")).await;
    assert_eq!(counts(&report), [2, 2, 0]);
    assert_eq!(library.values("/loan_id"), ["1", "3"]);
}

#[tokio::test]
async fn a_header_that_lacks_a_name_for_the_row_numbers_is_one_message() {
    let message = Library::open().await.stop(format!("{HEADER}0,7,EUR,a,1\n1,8,EUR,b,1\n")).await;
    assert_has(&message, &["the header in row 1 names 4 columns", "numbers the rows"]);
}

#[tokio::test]
async fn a_record_past_the_limit_on_rows_is_refused_once_and_kept_in_the_rejects() {
    let mut library = Library::open().await;
    library.options.rejects = Some(library.path("rejects.csv"));
    let report = library.import(format!("{HEADER}{}2,,b,1\n", "1,,a,1\n".repeat(10_001))).await;

    assert_eq!(counts(&report), [1, 1, 0]);
    assert_has(&problems(&report)[0], &["row 2", "10000 rows"]);
    assert_eq!(fs::read_to_string(library.path("rejects.csv")).unwrap().lines().count(), 10_002);
}

#[tokio::test]
async fn rejects_hold_no_formula_and_come_back_as_they_were() {
    let mut library = Library::open().await;
    library.options.rejects = Some(library.path("rejects.csv"));
    library.import(format!("{HEADER}1,,=1+1,1\n2,,ok,1\n1,, @cmd,two\n3,,Yes, Minister,1\n")).await;
    library.handled();

    let rejects = fs::read_to_string(library.path("rejects.csv")).unwrap();
    let start = "Import Error,Loan ID,Currency,Title,Copies\n\
                 row 2: refused together with row 4,1,,'=1+1,1\n";
    assert_has(&rejects, &[start, ",' @cmd,two\n"]);

    let report = library.import(rejects.replace(",two\n", ",2\n")).await;
    assert_eq!(counts(&report), [1, 1, 0]);
    let books = &library.values("/books")[0];
    assert_eq!([&books[0]["title"], &books[1]["title"]], ["=1+1", "@cmd"]);
    assert_eq!(
        fs::read_to_string(library.path("rejects.csv")).unwrap().matches("Import Error").count(),
        1
    );
}

#[tokio::test]
async fn rejects_do_not_need_the_rows_that_settled_their_dates_and_numbers() {
    let mut library = Library::open().await;
    library.options.rejects = Some(library.path("rejects.csv"));
    let rows = "1;13/02/2024;a;1;2,50\n2;01/02/2024 9:30 +05:30;b;two;1.234 €\n2;;c;1;1,234";
    library.import(format!("Loan ID;Lent At;Title;Copies;Fee\n{rows}")).await;
    library.handled();

    let rejects = fs::read_to_string(library.path("rejects.csv")).unwrap();
    library.import(rejects.replace(";two;", ";2;")).await;
    let loan = &library.handled()[0];
    assert_eq!(loan["lent_at"], "2024-02-01T04:00:00Z");
    assert_eq!([&loan["books"][0]["fee"], &loan["books"][1]["fee"]], ["1234", "1.234"]);
}

#[tokio::test]
async fn rejects_never_overwrite_the_input_or_the_database() {
    let mut library = Library::open().await;
    for name in ["input", "library.db"] {
        library.options.rejects = Some(library.path(name));
        assert_has(&library.stop(format!("{HEADER}1,,a,1")).await, &["would overwrite"]);
    }
}

#[tokio::test]
async fn a_problem_cannot_steer_a_terminal() {
    let report = Library::open().await.import(format!("{HEADER}1,,a,\u{1b}[2J")).await;
    assert_has(&problems(&report)[0], &["value \"\\u{1b}[2J\""]);
}

#[tokio::test]
async fn after_a_fault_a_second_import_does_only_the_rest() {
    let library = Library::open().await;
    let error = library.try_import(format!("{HEADER}1,,a,1\nbroken,,b,1\n")).await.unwrap_err();
    assert!(
        matches!(&error, ImportError::Interrupted(cause) if cause.contains("row 3")),
        "{error}"
    );

    assert_eq!(counts(&library.import(format!("{HEADER}2,,b,1\n1,,a,1.0\n")).await), [1, 0, 1]);
    assert_eq!(library.values("/loan_id"), ["1", "2"]);
}

#[tokio::test]
async fn a_record_is_queued_once_and_a_dry_run_uses_up_nothing() {
    let mut library = Library::open().await;
    let file = format!("{HEADER}1,,a,1\nbanned,,b,1\n");
    for (mode, expected, pending) in [
        (Mode::DryRun, [1, 1, 0], 0),
        (Mode::Enqueue, [1, 1, 0], 1),
        (Mode::Enqueue, [0, 1, 1], 1),
        (Mode::Run, [0, 1, 1], 1),
    ] {
        library.mode = mode;
        assert_eq!(
            (counts(&library.import(&file).await), library.pending().await),
            (expected, pending),
            "{mode:?}"
        );
    }
}

#[tokio::test]
async fn a_repeated_row_is_a_duplicate_and_a_rival_one_is_refused() {
    let mut library = Library::open().await;
    library.importer =
        Importer::new("books", "", Layout::of::<Shelve>().subject("title").unique(&["title"]));
    let report = library
        .import(
            "Title,Bought On,Signed\nEmma,001 of 2024,y\nEmma,001 of 2024,Yes\nEmma,001 of 2024,n",
        )
        .await;
    assert_eq!(counts(&report), [1, 1, 1]);
    assert_has(&problems(&report)[0], &["row 4", "row 2 has the same title"]);
}
