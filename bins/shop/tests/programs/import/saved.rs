//! The samples, saved in the ways that people and their programs save them.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use serde_json::Value;

use super::sample_text;
use crate::harness::Shop;

type Rows = Vec<Vec<String>>;

#[test]
fn however_orders_are_saved_they_give_the_same_orders() {
    same_result(None, "orders", "orders.csv", &["W-2001", "W-2002", "W-2003", "W-2004"]);
}

#[test]
fn however_shopify_s_export_is_saved_it_gives_the_same_orders() {
    same_result(None, "orders", "shopify.csv", &["#3001", "#3002", "#3003", "#3004"]);
}

#[test]
fn however_shipments_are_saved_they_give_the_same_shipments() {
    same_result(Some("orders.csv"), "shipments", "shipments.csv", &["W-2001", "W-2002", "W-2004"]);
}

fn same_result(first: Option<&str>, kind: &str, name: &str, orders: &[&str]) {
    let result = |way: &str, file: &[u8]| -> Vec<Value> {
        let shop = Shop::sqlite();
        if let Some(first) = first {
            shop.import("orders", sample_text(first), &[]).exits(0);
        }
        let ran = shop.import(kind, file, &[]);
        assert_eq!(ran.code, Some(0), "{way}: {}", ran.stderr);
        orders.iter().map(|order| shop.imported(order)).collect()
    };
    let clean = sample_text(name);
    let expected = result("clean", clean.as_bytes());
    for (way, file) in ways(&clean) {
        assert_eq!(result(way, &file), expected, "{way}");
    }
}

fn ways(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let rows = cells(clean);
    let changed = |change: &dyn Fn(&str) -> Option<String>, delimiter| {
        let cell = |cell: &String| change(cell).unwrap_or_else(|| cell.clone());
        let rows: Rows = rows.iter().map(|row| row.iter().map(cell).collect()).collect();
        text(&rows, delimiter).into_bytes()
    };
    let amounts = |spell: fn(&str, &str) -> String, delimiter| {
        changed(&|cell| amount(cell).map(|(whole, cents)| spell(whole, cents)), delimiter)
    };
    let dates = |spell: fn(&str) -> String| {
        changed(&|cell| Some(spell(cell.strip_prefix("2026-03-")?.get(..2)?) + &cell[10..]), b',')
    };
    let headed = |spell: fn(&str) -> String| {
        let (header, body) = clean.split_once('\n').unwrap();
        format!("{}\n{body}", spell(header)).into_bytes()
    };
    let reversed: Rows = rows.iter().map(|row| row.iter().rev().cloned().collect()).collect();
    let noted: Rows =
        rows.iter().map(|row| [row, &["two\nlines".to_owned()][..]].concat()).collect();
    let tabs = format!("\u{feff}{}", text(&rows, b'\t'));
    vec![
        ("byte-order mark and CRLF", format!("\u{feff}{}", clean.replace('\n', "\r\n")).into()),
        ("CR", clean.replace('\n', "\r").into()),
        ("UTF-16 with tabs", tabs.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("Windows-1252", clean.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("sep= line", format!("sep=;\n{}", text(&rows, b';')).into()),
        (
            "title and blank rows",
            format!("Export, March\n\n{}", clean.replace('\n', "\n,,\n")).into(),
        ),
        ("quoted line breaks", text(&noted, b',').into()),
        ("other headers", headed(|header| header.to_uppercase().replace(' ', "-"))),
        ("other column order", text(&reversed, b',').into()),
        ("1,234.50", amounts(|whole, cents| format!("{}.{cents}", grouped(whole, ',')), b',')),
        ("1.234,50", amounts(|whole, cents| format!("{},{cents}", grouped(whole, '.')), b';')),
        ("currency signs", with_signs(&rows).into()),
        ("day first", dates(|day| format!("{day}.03.2026"))),
        ("month first", dates(|day| format!("3/{day}/2026"))),
        ("month names", dates(|day| format!("March {day}, 2026"))),
        ("NULL", changed(&|cell| cell.is_empty().then(|| "NULL".into()), b',')),
        ("apostrophes", changed(&|cell| cell.starts_with("00").then(|| format!("'{cell}")), b',')),
        ("workbook", workbook(&rows)),
    ]
}

fn amount(cell: &str) -> Option<(&str, &str)> {
    cell.split_once('.').filter(|_| cell.parse::<f64>().is_ok())
}

fn grouped(whole: &str, mark: char) -> String {
    match whole.split_at(whole.len().saturating_sub(3)) {
        ("", _) => whole.to_owned(),
        (thousands, rest) => format!("{thousands}{mark}{rest}"),
    }
}

fn with_signs(rows: &Rows) -> String {
    let signed = |row: &Vec<String>| {
        let in_euros = rows.iter().any(|other| other[0] == row[0] && other.contains(&"EUR".into()));
        let cell = |cell: &String| match amount(cell) {
            Some(_) if in_euros => format!("{cell} €"),
            Some(_) => format!("${cell}"),
            None => cell.clone(),
        };
        row.iter().map(cell).collect()
    };
    text(&rows.iter().map(signed).collect::<Rows>(), b',')
}

/// With amounts as floats and dates as dates, as a spreadsheet keeps them.
fn workbook(rows: &Rows) -> Vec<u8> {
    let mut book = Workbook::new();
    let (sheet, as_date) = (book.add_worksheet(), Format::new().set_num_format("dd/mm/yy hh:mm"));
    for (row, cells) in (0..).zip(rows) {
        for (column, cell) in (0..).zip(cells) {
            let is_local_time = cell.starts_with("2026-") && !cell.ends_with("-0400");
            let written = match cell.parse::<f64>() {
                Ok(number) if !cell.starts_with('0') => sheet.write(row, column, number),
                _ if is_local_time => {
                    let time = ExcelDateTime::parse_from_str(cell).unwrap();
                    sheet.write_datetime_with_format(row, column, time, &as_date)
                }
                _ => sheet.write(row, column, cell),
            };
            written.unwrap();
        }
    }
    book.save_to_buffer().unwrap()
}

pub(super) fn cells(text: &str) -> Rows {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    reader.records().map(|row| row.unwrap().iter().map(String::from).collect()).collect()
}

pub(super) fn text(rows: &[Vec<String>], delimiter: u8) -> String {
    let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
    for row in rows {
        writer.write_record(row).unwrap();
    }
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}
