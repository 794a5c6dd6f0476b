use shop_domain::order::Order;

use crate::examples::{charges, line, parse, place, usd, violations};

#[test]
fn a_line_is_rounded_once_and_half_away_from_zero() {
    assert_eq!(line("a", 1, "0.05", "50").total(), Ok(usd("0.03")));
    // Rounding each unit would give 0.09.
    assert_eq!(line("a", 3, "0.05", "50").total(), Ok(usd("0.08")));
    assert_eq!(line("a", 25, "7.70", "15").total(), Ok(usd("163.63")));
}

#[test]
fn a_total_is_the_lines_less_the_discount_plus_shipping_and_tax() {
    let lines = vec![line("a", 2, "10", "0"), line("b", 1, "20", "25")];
    assert_eq!(place(lines, charges("4.50", "5", "2.10")).unwrap().total(), usd("36.60"));
}

#[test]
fn tax_that_is_included_is_not_added_again() {
    let included = charges("0", "0", "2.10").with_tax_included(true).unwrap();
    assert_eq!(place(vec![line("a", 1, "12.10", "0")], included).unwrap().total(), usd("12.10"));
}

#[test]
fn a_discount_can_take_the_whole_order_but_no_more() {
    let with_discount = |off| place(vec![line("a", 1, "10", "0")], charges("2", off, "0"));
    assert_eq!(with_discount("12").unwrap().total(), usd("0"));
    assert_eq!(violations(with_discount("12.01")), ["/discount too_large"]);
}

#[test]
fn an_order_has_one_currency() {
    let in_euros = line("a", 1, "10", "0").with_unit_price(parse("10 EUR")).unwrap();
    let order = place(vec![in_euros], charges("0", "0", "0"));
    assert_eq!(violations(order), ["/lines mixed_currencies"]);
}

#[test]
fn an_order_has_from_one_to_ten_thousand_lines() {
    let with_lines = |count| place(vec![line("a", 1, "1", "0"); count], charges("0", "0", "0"));
    assert_eq!(violations(with_lines(0)), ["/lines too_few"]);
    assert_eq!(with_lines(Order::MAX_LINES).unwrap().total(), usd("10000"));
    assert_eq!(violations(with_lines(Order::MAX_LINES + 1)), ["/lines too_many"]);
}

#[test]
fn an_absurd_amount_is_refused_even_when_it_is_all_discounted() {
    let order =
        |quantity, price| place(vec![line("a", quantity, price, "100")], charges("0", "0", "0"));
    assert!(order(1, "9999999999999.99").is_ok());
    assert_eq!(violations(order(1, "10000000000000")), ["/lines too_large"]);
    assert_eq!(violations(order(u32::MAX, "9999999999999.99")), ["/lines too_large"]);
}
