//! Encodings, delimiters, what surrounds the table, and limits.

use encoding_rs::{GBK, MACINTOSH, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

use crate::library::{Library, assert_has, counts};

const CLEAN: &str = "Loan ID,Title,Copies\n1,Größe und Schönheit,2\n2,\"Two\nlines\",1\n";

#[tokio::test]
async fn however_a_file_is_saved_it_gives_the_same_commands() {
    let library = Library::open().await;
    library.import(CLEAN).await;
    assert_eq!(library.values("/books/0/title"), ["Größe und Schönheit", "Two\nlines"]);

    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{CLEAN}");
    let saved: Vec<Vec<u8>> = vec![
        marked.clone().into(),
        utf16(&marked.replace(',', "\t"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        WINDOWS_1252.encode(CLEAN).0.into(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace(',', ";").into(),
        CLEAN.replace(",2\n", ",２\n").into(),
        CLEAN.replace(',', ", ").into(),
        format!("sep=~\n{}", CLEAN.replace(',', "~")).into(),
        format!("Loans, March\nTitle:,all\n\n{CLEAN}\n,,\n \n").into(),
        CLEAN.replace("\n2,", "\nLoan ID,Title,Copies\n2,").into(),
        "COPIES,Shelf,title ,loan-no.\n2,A,Größe und Schönheit,1\n1,B,\"Two\nlines\",2".into(),
    ];
    for file in saved {
        // Only the very same command is a duplicate.
        assert_eq!(
            counts(&library.import(&file).await),
            [0, 0, 2],
            "{}",
            String::from_utf8_lossy(&file)
        );
    }
}

#[tokio::test]
async fn a_code_page_is_recognised_and_the_report_says_so() {
    for (encoding, title) in [
        (WINDOWS_1251, "Война и мир"),
        (SHIFT_JIS, "吾輩は猫である。名前はまだ無い。どこで生れたかとんと見当がつかぬ"),
    ] {
        let library = Library::open().await;
        let report =
            library.import(encoding.encode(&format!("Loan ID,Title,Copies\n1,{title},1")).0).await;
        assert_eq!(library.values("/books/0/title"), [title]);
        assert_has(&report.understanding.notes[0], &[encoding.name(), title, "--encoding"]);
    }
}

#[tokio::test]
async fn a_code_page_that_too_little_text_leaves_open_is_asked_for() {
    let library = Library::open().await;
    for (encoding, title) in [(SHIFT_JIS, "吾輩は猫である"), (GBK, "竿骏挫斥")] {
        let file = format!("Loan ID,Title,Copies\n1,{title},1");
        assert_has(
            &library.stop(encoding.encode(&file).0).await,
            &["too little text", "--encoding"],
        );
    }
}

#[tokio::test]
async fn a_given_code_page_is_not_second_guessed() {
    let mut library = Library::open().await;
    library.options.encoding = Some("cp1250".into());
    library.import(WINDOWS_1250.encode("Loan ID,Title,Copies\n1,Ł,1").0).await;
    assert_eq!(library.values("/books/0/title"), ["Ł"]);
}

#[tokio::test]
async fn a_row_of_totals_is_skipped_with_a_note_unless_it_could_be_data() {
    let library = Library::open().await;
    let report = library.import(format!("{CLEAN},Subtotal:,3\nTotal,1984,1\nTOTAL,,4\n")).await;
    assert_eq!(counts(&report), [3, 0, 0]);
    assert_eq!(library.values("/loan_id"), ["1", "2", "Total"]);
    assert_eq!(report.understanding.notes, ["row 4 and 1 more hold totals, and are skipped"]);
}

#[tokio::test]
async fn a_stray_byte_in_utf_8_is_named_by_its_line() {
    let file = [CLEAN.as_bytes(), b"3,Caf\xe9,1\n"].concat();
    assert_has(&Library::open().await.stop(file).await, &["line 5", "UTF-8"]);
}

#[tokio::test]
async fn what_is_not_a_table_is_called_what_it_is() {
    let library = Library::open().await;
    for (file, cause) in [
        (&b""[..], "empty"),
        (b"\xD0\xCF\x11\xE0 and so on", "old .xls"),
        (b"PK\x03\x04 cut short", "not a readable .xlsx"),
        (b"\x89PNG\x01\x02\x03\x04\x05", "neither text nor"),
        (b"Loan ID,Title,Copies\n1,a,1\n2,\"b,1\n3,c,1\n", "row 3, column 2 opens a quote"),
    ] {
        assert_has(&library.stop(file).await, &[cause]);
    }
}

#[tokio::test]
async fn a_cell_or_a_row_past_its_limit_stops_the_file() {
    let library = Library::open().await;
    let cell = |kib: usize| "x".repeat(kib * 1024);
    assert_has(&library.stop(format!("{CLEAN}3,{},1", cell(129))).await, &["row 4", "128 KiB"]);
    assert_has(
        &library.stop(format!("{CLEAN}{}", vec![cell(100); 11].join(","))).await,
        &["row 4", "1 MiB"],
    );
    assert_has(&library.stop(format!("{CLEAN}3{}", ",".repeat(20_000))).await, &["row 4", "16384"]);
}

#[tokio::test]
async fn mac_roman_is_read_or_asked_about_and_never_garbled() {
    let library = Library::open().await;
    for title in ["Göteborg", "Größe", "Zürich", "Crème brûlée", "España", "Señor García", "Malmö"]
    {
        let file = format!("Loan ID,Title,Copies\n1,{title},1\n");
        assert_has(
            &library.stop(MACINTOSH.encode(&file).0).await,
            &["--encoding macintosh", title],
        );
        library.import(MACINTOSH.encode(&file.replace('\n', "\r")).0).await;
        assert_eq!(library.values("/books/0/title"), [title]);
    }
    for title in [
        "Škoda and Miloš",
        "Men’s tea—the best",
        "Un cœur déjà brisé",
        "£5 “Deluxe” 20°C",
        "ÅSA Ørn",
    ] {
        library
            .import(WINDOWS_1252.encode(&format!("Loan ID,Title,Copies\n1,{title},1\n")).0)
            .await;
        assert_eq!(library.values("/books/0/title"), [title]);
    }
}

#[tokio::test]
async fn two_stray_quotes_do_not_make_one_cell_of_the_rows_between_them() {
    let mut library = Library::open().await;
    let file = "Loan ID\tTitle\tCopies\n1\t\"Emma\t1\n2\tKim\t2\n3\tAtlas 12\"\t3\n";
    for file in [file.to_owned(), file.replace('\t', ","), file.replace("2\tKim\t2\n", "")] {
        assert_has(&library.stop(file).await, &["row 2, column \"Title\"", "--no-quotes"]);
    }
    library.import("Loan ID,Title,Copies,Note\n4,\"Two\nlines, long\",1,\"a\nb, c, d\"").await;
    assert_eq!(library.values("/books/0/title"), ["Two\nlines, long"]);

    library.options.no_quotes = true;
    library.import(file).await;
    assert_eq!(library.values("/books/0/title"), ["\"Emma", "Kim", "Atlas 12\""]);
}
