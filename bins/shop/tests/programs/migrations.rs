//! `migration new`, in a folder that is not the shop's own.

use crate::harness::Shop;

#[test]
fn the_shop_has_no_migration_to_write_and_opens_no_database_to_tell() {
    let shop = Shop::sqlite();
    shop.run(&["migration", "new", "more", "--dir", "."]).exits(0).prints("already build");
    assert!(!shop.path("shop.db").exists());
}

#[test]
fn a_migration_is_written_for_both_databases_and_listed_once() {
    let shop = Shop::sqlite();
    std::fs::write(shop.path("list.rs"), "migrations! { \"0001_shop\" }\n").unwrap();
    let new = ["migration", "new", "tidy", "--drop", "repaired_rows", "--dir", "."];
    shop.run(&new).exits(0).prints("drops the table repaired_rows").prints("not safe");

    let list = std::fs::read_to_string(shop.path("list.rs")).unwrap();
    let stem = list.split('"').nth(3).unwrap();
    assert_eq!(list, format!("migrations! {{ \"0001_shop\",\n    \"{stem}\",\n}}\n"));
    for engine in ["sqlite", "postgres"] {
        let sql = std::fs::read_to_string(shop.path(&format!("{stem}.{engine}.sql"))).unwrap();
        assert!(sql.ends_with("\n\nDROP TABLE \"repaired_rows\";\n"), "{sql}");
    }
    shop.run(&new).exits(1).says("build again");
}

#[test]
fn what_cannot_be_meant_is_refused_and_nothing_is_written() {
    let shop = Shop::sqlite();
    let new = |more: &[&str]| shop.run(&[&["migration", "new", "--dir", "."], more].concat());
    new(&["../up", "--empty"]).exits(2).says("letters, digits");
    new(&["x", "--rename", "orders.email"]).exits(2).says("needs an =");
    new(&["x", "--drop", "orders.email"]).exits(1).says("answers nothing");
    new(&["shop", "--amend"]).exits(1).says("cannot be amended");
    assert_eq!(std::fs::read_dir(shop.path("")).unwrap().count(), 0);
}
