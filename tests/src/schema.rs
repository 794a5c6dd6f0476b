//! The tallies' table.

use ladework_store::{Schema, table};

use crate::Tally;

/// The table and its migration.
pub fn schema() -> Schema {
    const TABLE: &str = "CREATE TABLE tallies (
        name text NOT NULL PRIMARY KEY, version bigint NOT NULL,
        count bigint NOT NULL, trail bigint NOT NULL, label text UNIQUE CHECK (label <> 'refused'))";
    let tallies = table! {
        Tally in "tallies" { id: key("name"), figures: embedded(""), label: column }
    };
    Schema::new("tally").migration("tallies", TABLE, TABLE).table(tallies)
}
