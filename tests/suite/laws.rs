//! The tallies' own values keep the laws that every other value does.

use ladework_model::testing::check_laws;
use ladework_tests::{Gate, Misbehaviour, TallyName};

#[test]
fn the_values_of_the_test_context_keep_their_laws() {
    check_laws::<Gate>();
    check_laws::<Misbehaviour>();
    check_laws::<TallyName>();
}
