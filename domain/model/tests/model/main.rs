//! The toolkit, used as a team would use it.

mod aggregates;
mod by_hand;
mod casts;
mod declarations;
mod dtos;
mod field_types;
mod formats;
mod laws;
mod misreads;
mod names;
mod schemas;
mod secrets;
mod states;
mod statuses;
mod strategies;
mod support;
mod values;
mod views;

/// One build checks every file. `TRYBUILD=overwrite` records new messages.
#[test]
fn what_is_forbidden_does_not_compile_and_the_message_says_how_to_fix_it() {
    trybuild::TestCases::new().compile_fail("tests/compile_fail/*.rs");
}
