//! The diagrams in `docs/shop.md` come from the status tables. `UPDATE_DOCS=1` rewrites them.

use std::{env, fs};

use ladework_model::{Machine, Status};
use shop_domain::invoice::InvoiceStatus;
use shop_domain::order::OrderStatus;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/shop.md");

fn with_diagram(page: &str, machine: &Machine) -> String {
    let opening = format!("<!-- generated from {} -->\n```mermaid\n", machine.name());
    let (before, rest) = page.split_once(&opening).expect("the page has a place for the diagram");
    let (_, after) = rest.split_once("```").expect("the diagram's block is closed");
    format!("{before}{opening}{}```{after}", machine.mermaid())
}

#[test]
fn the_status_diagrams_are_current() {
    let page = fs::read_to_string(PAGE).unwrap().replace("\r\n", "\n");
    let current =
        with_diagram(&with_diagram(&page, OrderStatus::machine()), InvoiceStatus::machine());
    if env::var_os("UPDATE_DOCS").is_some() {
        fs::write(PAGE, current).unwrap();
    } else {
        assert!(page == current, "docs/shop.md is stale; run this test with UPDATE_DOCS=1");
    }
}
