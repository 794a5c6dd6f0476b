//! A mapping that disagrees with the schema is named.

use ladework_store::testing::{Scratch, check_round_trip, drift};
use ladework_store::{Database, Error, Keyring};

use crate::library::{in_full, member};
use crate::tables::{members, schema_of};

ladework_store::on_both_engines! {
    every_disagreement_is_named_at_once,
    a_unique_field_without_its_constraint_is_named,
    a_table_may_have_further_columns_that_need_no_value,
    drift_names_the_rules_that_the_migrations_lack,
}

async fn open_edited(scratch: &Scratch, edits: &[(&str, &str)]) -> Result<Database, Error> {
    let edit = |ddl: String| edits.iter().fold(ddl, |ddl, (from, to)| ddl.replace(from, to));
    let schema = schema_of(members(), edit);
    Database::open_with_keys(scratch.location(), schema, Keyring::default()).await
}

async fn every_disagreement_is_named_at_once(scratch: Scratch) {
    let edits = [
        (r#""dues""#, r#""fees""#),
        (r#""terminal" TEXT"#, r#""terminal" REAL"#),
        (r#""terminal" text"#, r#""terminal" real"#),
        (r#""pin" TEXT"#, r#""pin" TEXT NOT NULL"#),
        (r#""pin" text"#, r#""pin" text NOT NULL"#),
        (r#""member_branches""#, r#""branches""#),
    ];
    let Err(Error::Mismatch(problems)) = open_edited(&scratch, &edits).await else { panic!() };
    let mut problems: Vec<_> = problems.iter().map(|it| it.to_lowercase()).collect();
    problems.sort();
    let expected = [
        "members.dues does not exist",
        "members.fees needs a value, but nothing is mapped to it",
        "members.pin is not null, but is mapped as optional",
        "members.terminal is real, but is mapped as text",
        "table member_branches does not exist",
    ];
    assert_eq!(problems, expected);
}

async fn a_unique_field_without_its_constraint_is_named(scratch: Scratch) {
    let edits = [
        (r#"UNIQUE ("nickname")"#, r#"UNIQUE ("nickname", "name")"#),
        (r#"PRIMARY KEY ("member_id", "position")"#, r#"PRIMARY KEY ("member_id")"#),
    ];
    let Err(Error::Mismatch(problems)) = open_edited(&scratch, &edits).await else { panic!() };
    let expected = [
        "members (nickname) must be unique, but has no such constraint",
        "loans (member_id, position) must be unique, but has no such constraint",
        "member_branches (member_id, position) must be unique, but has no such constraint",
    ];
    assert_eq!(problems, expected);
}

async fn a_table_may_have_further_columns_that_need_no_value(scratch: Scratch) {
    let edits = [(r#"    "name" "#, r#"note text, tier text NOT NULL DEFAULT 'a', "name" "#)];
    let database = open_edited(&scratch, &edits).await.unwrap();
    check_round_trip(&database, &member("m1", in_full)).await;
    assert_eq!(drift(&database).await, Ok(Vec::new()));
}

async fn drift_names_the_rules_that_the_migrations_lack(scratch: Scratch) {
    let edits = [("BETWEEN 1 AND 90", "BETWEEN 1 AND 60"), ("= 'applied' AND", "= 'left' AND")];
    let mut found = drift(&open_edited(&scratch, &edits).await.unwrap()).await.unwrap();
    found.sort();
    let [range, trigger] = &found[..] else { panic!("{found:?}") };
    assert!(range.starts_with("loans: ") && range.contains("90"), "{range}");
    assert!(trigger.contains("members_standing_guard") && trigger.contains("applied"), "{trigger}");
}
