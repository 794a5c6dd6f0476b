//! Workbooks, written here part by part as Excel writes them.

use std::fmt::Write as _;
use std::io::{Cursor, Write};

use zip::{ZipWriter, write::SimpleFileOptions};

use crate::library::{Library, assert_has, counts, problems};

/// Style 1 is a date with a time, 2 a percentage, 3 five digits, 4 a ZIP code of five or nine,
/// and 5 a number with a prefix.
const STYLES: &str = r#"<styleSheet>
    <numFmts><numFmt numFmtId="164" formatCode="00000"/>
        <numFmt numFmtId="165" formatCode="[&lt;=99999]00000;00000\-0000"/>
        <numFmt numFmtId="166" formatCode="&quot;L-&quot;000"/></numFmts>
    <cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="9"/><xf numFmtId="164"/>
        <xf numFmtId="165"/><xf numFmtId="166"/></cellXfs>
</styleSheet>"#;

/// A cell is `text`, `#error`, or `style=number`.
fn sheet(rows: &[&str]) -> String {
    let cell = |cell: &str| match cell.split_once('=') {
        Some((style, number)) => format!(r#"<c s="{style}"><v>{number}</v></c>"#),
        None if cell.starts_with('#') => format!(r#"<c t="e"><v>{cell}</v></c>"#),
        None => format!(r#"<c t="inlineStr"><is><t>{cell}</t></is></c>"#),
    };
    let rows = rows.iter().map(|row| row.split(',').map(cell).collect::<String>());
    format!(
        "<worksheet><sheetData><row>{}</row></sheetData></worksheet>",
        rows.collect::<Vec<_>>().join("</row><row>")
    )
}

fn workbook(sheets: &[(&str, String)]) -> Vec<u8> {
    workbook_with("", sheets)
}

fn workbook_with(properties: &str, sheets: &[(&str, String)]) -> Vec<u8> {
    const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, content: &str| {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    };
    let (mut listed, mut linked) = (String::new(), String::new());
    for (id, (name, content)) in (1..).zip(sheets) {
        write!(listed, r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#).unwrap();
        let target = format!(r#"Type="{KINDS}/worksheet" Target="worksheets/sheet{id}.xml""#);
        write!(linked, r#"<Relationship Id="r{id}" {target}/>"#).unwrap();
        add(&format!("xl/worksheets/sheet{id}.xml"), content);
    }
    let root = format!(
        r#"<Relationship Id="r1" Type="{KINDS}/officeDocument" Target="xl/workbook.xml"/>"#
    );
    add("_rels/.rels", &format!("<Relationships>{root}</Relationships>"));
    add(
        "xl/workbook.xml",
        &format!(r#"<workbook xmlns:r="{KINDS}">{properties}<sheets>{listed}</sheets></workbook>"#),
    );
    add("xl/_rels/workbook.xml.rels", &format!("<Relationships>{linked}</Relationships>"));
    add("xl/styles.xml", STYLES);
    zip.finish().unwrap().into_inner()
}

#[tokio::test]
async fn a_cell_means_what_the_spreadsheet_shows() {
    let library = Library::open().await;
    let header = "Loan ID,Lent At,City,Zip,Country,Title,Copies,Fee,Waived Percent";
    let rows = [
        "Loans",
        "",
        header,
        "0=7,1=45323.5,Holtsville,3=501,US,Emma,0=2,0=0.30000000000000004,2=0.07",
        "0=7,,,,,Kim,0=1,0=1.234",
    ];
    library.import(workbook(&[("Notes", sheet(&["Title,Draft"])), ("Loans", sheet(&rows))])).await;

    let text = format!(
        "{header}\n7,2024-02-01 12:00,Holtsville,00501,US,Emma,2,0.30,7\n7,,,,,Kim,1,1.234"
    );
    assert_eq!(counts(&library.import(text).await), [0, 0, 1], "{:?}", library.handled());
}

#[tokio::test]
async fn failed_formulas_rounded_identifiers_and_unnamed_cells_are_refused() {
    let rows =
        ["Loan ID,Title,Copies", "1,#REF!,0=1", "2,0=9400111899223456789012,0=1", "3,Yes,0=1,0=1"];
    let report = Library::open().await.import(workbook(&[("Loans", sheet(&rows))])).await;
    assert_eq!(counts(&report), [0, 3, 0]);
    assert_has(
        &problems(&report).join("\n"),
        &["\"#REF!\"", "9.40011189922346E+21", "row 4: has 4 fields"],
    );
}

#[tokio::test]
async fn a_formula_is_read_as_its_saved_result_and_must_have_one() {
    let library = Library::open().await;
    let with_fee = |cell: &str| {
        let plain = sheet(&["Loan ID,Title,Copies,Fee", "1,Emma,1,0=0"]);
        workbook(&[("Loans", plain.replace(r#"<c s="0"><v>0</v></c>"#, cell))])
    };
    let message = library.stop(with_fee("<c><f>1+1</f><v></v></c>")).await;
    assert_has(&message, &["row 2, column 4", "no saved result"]);

    library.import(with_fee("<c><f>1+1</f><v>2</v></c>")).await;
    library.import(with_fee(r#"<c t="str"><f>""</f><v></v></c>"#)).await;
    assert_eq!(library.values("/books/0/fee"), ["2".into(), serde_json::Value::Null]);
}

#[tokio::test]
async fn of_two_sheets_that_fit_the_user_chooses() {
    let mut library = Library::open().await;
    let month = |name, row| (name, sheet(&["Loan ID,Title,Copies", row]));
    let book = workbook(&[month("May", "1,Emma,1"), month("June", "2,Kim,1")]);
    assert_has(&library.stop(&book).await, &["\"May\" and \"June\"", "--sheet"]);

    library.options.sheet = Some("june".into());
    library.import(&book).await;
    assert_eq!(library.values("/loan_id"), ["2"]);
}

#[tokio::test]
async fn a_workbook_that_unpacks_past_a_limit_is_refused() {
    let library = Library::open().await;
    let bomb = workbook(&[("Loans", "<row/>".repeat(3 << 20))]);
    assert_has(&library.stop(bomb).await, &["sheet1.xml", "limit of 16 MiB"]);
    let long_cell = workbook(&[("Loans", sheet(&[&"x".repeat(2 << 20)]))]);
    assert_has(&library.stop(long_cell).await, &["128 KiB"]);
}

#[tokio::test]
async fn an_identifier_is_read_through_its_mask_and_a_count_is_not() {
    let library = Library::open().await;
    let rows = [
        "Loan ID,Title,Copies,City,Zip,Country",
        "5=7,a,5=2,b,4=5011234,US",
        "5=1234,a,0=1,b,4=501,US",
    ];
    library.import(workbook(&[("Loans", sheet(&rows))])).await;
    let loans = library.handled();
    assert_eq!([&loans[0]["loan_id"], &loans[0]["home"]["zip"]], ["L-007", "00501-1234"]);
    assert_eq!([&loans[1]["loan_id"], &loans[1]["home"]["zip"]], ["L-1234", "00501"]);
    assert_eq!(loans[0]["books"][0]["copies"], 2);
}

#[tokio::test]
async fn a_day_number_counts_from_its_workbook_s_first_day() {
    let library = Library::open().await;
    let rows = ["Loan ID,Title,Copies,Due On,Lent At,Fee", "1,a,1,0=43861,0=43861.5,0=43861"];
    library
        .import(workbook_with(r#"<workbookPr date1904="1"/>"#, &[("Loans", sheet(&rows))]))
        .await;
    let loan = &library.handled()[0];
    assert_eq!([&loan["due_on"], &loan["lent_at"]], ["2024-02-01", "2024-02-01T12:00:00Z"]);
    assert_eq!(loan["books"][0]["fee"], "43861");
}

#[tokio::test]
async fn a_zero_that_was_never_computed_is_not_a_result() {
    let library = Library::open().await;
    let book = |properties, second: &str| {
        let plain = sheet(&["Loan ID,Title,Copies,Fee", "1,a,1,0=0", &format!("2,b,1,0={second}")]);
        workbook_with(properties, &[("Loans", plain.replace("<v>", "<f>A1</f><v>"))])
    };
    let uncomputed = r#"<calcPr fullCalcOnLoad="1"/>"#;
    assert_has(
        &library.stop(book(uncomputed, "0")).await,
        &["row 2, column 4", "open the workbook"],
    );
    assert_eq!(counts(&library.import(book(uncomputed, "5")).await), [2, 0, 0]);
    assert_eq!(counts(&library.import(book("", "0")).await), [1, 0, 1]);
}

#[tokio::test]
async fn a_merged_cell_counts_in_each_of_its_rows() {
    let library = Library::open().await;
    let merged =
        r#"</sheetData><mergeCells><mergeCell ref="A2:A3"/><mergeCell ref="C2:C3"/></mergeCells>"#;
    let rows =
        sheet(&["Loan ID,Title,Copies", "1,a,4", ",b,", "2,c,1"]).replace("</sheetData>", merged);
    assert_eq!(counts(&library.import(workbook(&[("Loans", rows)])).await), [2, 0, 0]);
    assert_eq!(library.values("/books/1/copies"), [4.into(), serde_json::Value::Null]);
}
