//! A mapping that contradicts itself stops the program when it is built, and says why.

use ladework_store::Table;
use ladework_store::cast::{Cast, column, embedded};

use crate::library::{Currency, Fee, Member};
use crate::tables::members;

#[test]
#[should_panic(expected = "table members: two columns are named NAME")]
fn two_columns_cannot_share_a_name() {
    let _ = members().write_only(column("NAME"), Member::is_verified);
}

#[test]
#[should_panic(expected = "has 2 parts, which do not fit the one column dues; use `embedded`")]
fn a_value_with_parts_does_not_fit_one_column() {
    column::<Fee>("dues").columns();
}

#[test]
#[should_panic(expected = "pin cannot be unique, since equal secrets encrypt differently")]
fn an_encrypted_column_cannot_be_unique() {
    let _ = members().unique(&["name", "pin"]);
}

#[test]
#[should_panic(expected = "a fixed part is not a plain part of the value")]
fn a_fixed_part_must_exist() {
    let _ = embedded::<Fee>("dues_").fixed("coin", &Currency::Eur);
}

#[test]
#[should_panic(expected = "must be 1 to 63 bytes")]
fn a_name_that_postgres_would_cut_short_is_refused() {
    Table::<Member>::builder(&"m".repeat(64), "id");
}
