//! Generated values are valid, reach the boundaries, and shrink.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt::Debug;

use ladework_model::testing::{any, check, check_laws};
use ladework_model::{Data, Dice, Patch, Violation, dto, value};
use proptest::strategy::Strategy;

use crate::dtos::{Currency, EditContact, Folder, PlaceOrder};
use crate::secrets::Password;
use crate::support::panic_of;
use crate::values::{Latitude, Payment, Plate, Quantity, Rate, Sku, Stay, Tags};

/// Every measure that the generated values have.
fn seen<T: Data, M: Ord + Debug>(measure: impl Fn(&T) -> M) -> BTreeSet<M> {
    let seen = RefCell::new(BTreeSet::new());
    check(any::<T>(), |value| seen.borrow_mut().extend([measure(&value)]));
    seen.into_inner()
}

fn ends<T: Data, M: Ord + Debug + Clone>(measure: impl Fn(&T) -> M) -> [M; 2] {
    let seen = seen(measure);
    [seen.first(), seen.last()].map(|end| end.unwrap().clone())
}

fn has_check_digits(number: &str) -> Result<(), Violation> {
    let holds = number.parse::<u64>().is_ok_and(|number| number % 99_991 == 1);
    holds.then_some(()).ok_or(Violation::new("check_digits", "has wrong check digits"))
}

#[test]
fn numbers_reach_both_ends_of_their_range() {
    assert_eq!(ends(Quantity::get), [1, 999]);
    assert_eq!(ends(|it: &Latitude| *it).map(|it| it.get().to_string()), ["-90", "90"]);
    assert_eq!(ends(|it: &i64| *it), [i64::MIN, i64::MAX]);
    let [least, most] = ends(Rate::get).map(|it| it.to_string());
    assert!(least.starts_with("0.0000") && most.starts_with("0.2999"), "{least} {most}");
}

#[test]
fn text_and_lists_reach_both_ends_of_their_size() {
    assert_eq!(ends(|it: &Sku| it.as_str().chars().count()), [1, 8]);
    assert_eq!(ends(|it: &Password| it.as_str().chars().count()), [8, 64]);
    assert_eq!(ends(|it: &Tags| it.get().len()), [1, 3]);
    assert_eq!(ends(|it: &PlaceOrder| it.lines().len()), [1, 200]);
    assert_eq!(ends(|it: &Sku| it.as_str().is_ascii()), [false, true]);
}

#[test]
fn a_pattern_is_met_at_its_shortest_and_its_longest() {
    #[value(pattern = r"^(ab|c\w)+$", chars = 4..=40)]
    struct Pairs(String);

    assert_eq!(ends(|it: &Plate| it.as_str().len()), [5, 8]);
    assert_eq!(ends(|it: &Pairs| it.as_str().len()), [4, 40]);
}

#[test]
fn a_cross_field_rule_is_met_at_its_boundary() {
    assert_eq!(ends(|it: &Stay| it.arrival().cmp(&it.departure())).map(|it| it as i8), [-1, 0]);
}

#[test]
fn fields_that_must_agree_are_made_to() {
    #[value(chars = 12..)]
    struct Phrase(String);

    #[dto(check = Self::agree)]
    struct Confirm {
        phrase: Phrase,
        again: Phrase,
        currency: Currency,
    }

    impl Confirm {
        fn agree(&self) -> Result<(), Violation> {
            (self.phrase() == self.again())
                .then_some(())
                .ok_or(Violation::new("differs", "differs"))
        }
    }

    assert!(seen(|it: &Confirm| it.phrase().to_string()).len() > 200);
}

#[test]
fn every_variant_and_every_state_of_a_patch_comes_up() {
    assert_eq!(seen(Payment::name), BTreeSet::from(["cash", "voucher"]));
    let state = |it: &EditContact| (it.name() == Patch::Absent, it.name() == Patch::Null);
    assert_eq!(seen(state).len(), 3);
}

#[test]
fn a_type_that_holds_itself_is_nested_and_finite() {
    #[dto(tag = "op")]
    enum Sum {
        Add { left: Box<Sum>, right: Box<Sum> },
        Number { value: u8 },
    }

    fn depth(folder: &Folder) -> usize {
        let inside = folder.children().iter().chain(folder.link().map(AsRef::as_ref));
        1 + inside.map(depth).max().unwrap_or(0)
    }

    let [shallowest, deepest] = ends(depth);
    assert!(shallowest == 1 && deepest >= 3, "{shallowest} {deepest}");
    assert_eq!(seen(Sum::name).len(), 2);
}

#[test]
fn a_rule_that_chance_seldom_meets_takes_a_generator_or_an_example() {
    #[value(generate = any_account)]
    struct Account(#[rule(check = has_check_digits)] String);

    #[value(example = "99992")]
    struct Branch(#[rule(chars = 5..=5, check = has_check_digits)] String);

    fn any_account(dice: &mut Dice) -> String {
        (dice.between(0, 1_000_000) * 99_991 + 1).to_string()
    }

    assert!(seen(Account::to_string).len() > 50);
    assert!(seen(Branch::to_string).contains("99992"));
    check_laws::<Account>();
}

#[test]
fn a_type_that_cannot_be_generated_is_named_with_advice() {
    #[value]
    struct Rare(#[rule(pattern = "^[a-z]$", check = has_check_digits)] String);

    #[dto]
    struct Holder {
        rare: Rare,
    }

    let message = panic_of(|| check(any::<Holder>(), drop));
    assert!(message.contains("`Rare`; give it `generate = your_function`"), "{message}");
}

#[test]
fn a_failure_shrinks_to_a_simple_value() {
    let message = panic_of(|| check(any::<Vec<Sku>>(), |skus| assert!(skus.len() < 2)));
    assert!(message.ends_with(r#"simplest failing value: [Sku("A"), Sku("A")]"#), "{message}");
}

#[test]
fn the_strategy_combines_with_the_rest_of_proptest() {
    let large = any::<Quantity>().prop_filter("large", |it| it.get() > 50).prop_map(|it| it.get());
    check(large.clone(), |number| assert!(number > 50));
    let message = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        check(large, |number| assert!(number < 60));
    }));
    assert!(message.unwrap_err().downcast::<String>().unwrap().contains("number < 60"));
}

#[test]
fn every_run_tries_the_same_values() {
    assert_eq!(seen(Sku::to_string), seen(Sku::to_string));
}
