use std::cmp::Ordering;

use ladework_values::{
    Amount, Currency, Decimal, Discount, Money, MoneyError, Percent, Quantity, Rounding,
    SignedMoney,
};
use serde_json::json;

use crate::{parse, refusal, violations};

fn money(text: &str) -> Money {
    parse(text)
}

fn shares(whole: i64, ratios: &[u64]) -> Vec<i64> {
    let shares = SignedMoney::from_minor(whole, Currency::USD).allocate(ratios).unwrap();
    shares.into_iter().map(SignedMoney::minor_units).collect()
}

#[test]
fn minor_units_follow_iso_4217() {
    assert_eq!(Money::parse("27", Currency::JPY).unwrap().minor_units(), 27);
    assert_eq!(Money::from_minor(1000, parse("IQD")).unwrap().to_string(), "1.000 IQD");
    assert_eq!(money("0.0001 CLF").minor_units(), 1);
}

#[test]
fn an_amount_finer_than_the_minor_unit_is_refused_but_trailing_zeros_are_not() {
    assert_eq!(
        refusal::<Money>("1.234 USD"),
        "1.234 is finer than USD allows, which has 2 decimals"
    );
    assert!(Money::parse("0.5", Currency::JPY).is_err());
    assert!(Money::parse("1.00000000000000000000000000000001", Currency::USD).is_err());
    assert_eq!(money("1.2300 USD"), money("1.23 USD"));
    assert_eq!(parse::<Amount>("27.00").in_currency(Currency::JPY), Ok(money("27 JPY")));
}

#[test]
fn text_that_is_no_amount_is_not_zero() {
    for text in ["", " ", "-", ".", "1,50", "0,500", "1,,000", "1.2.3", "1_000", "NaN", "--1", "٣"]
    {
        assert_eq!(Money::parse(text, Currency::USD), Err(MoneyError::NotAnAmount), "{text:?}");
    }
    assert!(refusal::<Money>("12.50").contains("currency code"));
}

#[test]
fn only_signed_money_may_be_negative() {
    assert_eq!(SignedMoney::parse("-1.5", Currency::USD).unwrap().to_string(), "-1.50 USD");
    assert_eq!(SignedMoney::parse("-0.05", Currency::USD).unwrap().minor_units(), -5);
    assert_eq!(refusal::<Money>("-1.5 USD"), "must not be negative, but is -1.50 USD");
    assert!(money("1 USD").multiply(Decimal::NEGATIVE_ONE, Rounding::Floor).is_err());
}

#[test]
fn money_prints_with_thousands_and_its_currency() {
    assert_eq!(money("29.99 GBP").checked_add(money("GBP 5.99")).unwrap().to_string(), "35.98 GBP");
    let rent = Money::from_minor(150_000, parse("egp")).unwrap();
    assert_eq!(rent.to_string(), "1,500.00 EGP");
    assert_eq!(rent.discounted(parse::<Percent>("10")).unwrap().to_string(), "1,350.00 EGP");
}

#[test]
fn subtracting_too_much_is_an_error_or_stops_at_zero() {
    let (one, two) = (money("1 USD"), money("2 USD"));
    assert_eq!(one.checked_sub(two), Err(MoneyError::Negative(parse("-1 USD"))));
    assert_eq!(one.saturating_sub(two), Ok(Money::zero(Currency::USD)));
    assert_eq!(two.saturating_sub(one), Ok(one));
    assert_eq!(one.compare(two), Ok(Ordering::Less));
}

#[test]
fn mixing_currencies_is_an_error_in_every_operation() {
    let (dollar, euro) = (money("1 USD"), money("2 EUR"));
    let mixed = MoneyError::MixedCurrencies(Currency::USD, Currency::EUR);
    assert_eq!(dollar.checked_add(euro), Err(mixed.clone()));
    assert_eq!(dollar.checked_sub(euro), Err(mixed.clone()));
    assert_eq!(dollar.saturating_sub(euro), Err(mixed.clone()));
    assert_eq!(dollar.compare(euro), Err(mixed.clone()));
    assert_eq!(Money::sum(Currency::USD, [dollar, Money::zero(Currency::EUR)]), Err(mixed));
}

#[test]
fn a_result_past_64_bits_is_an_error() {
    let most = Money::from_minor(i64::MAX, Currency::USD).unwrap();
    let too_large = Err(MoneyError::TooLarge(Currency::USD));
    assert_eq!(most.checked_add(money("0.01 USD")), too_large);
    assert_eq!(most.times(parse("2")), too_large);
    assert_eq!(most.multiply(Decimal::MAX, Rounding::Floor), too_large);
    assert_eq!(Money::sum(Currency::USD, [most, most]), too_large);
    assert_eq!(Money::from_decimal(Decimal::MAX, Currency::USD), too_large);
    assert!(SignedMoney::from_minor(i64::MIN, Currency::USD).negated().is_err());
}

#[test]
fn a_line_total_is_rounded_once_and_half_away_from_zero() {
    let total =
        |price, quantity, off| money(price).times_less(parse(quantity), parse::<Discount>(off));
    // 163.625. Rounding each unit first would give 163.75, and rounding to even 163.62.
    assert_eq!(total("7.70 USD", "25", "15"), Ok(money("163.63 USD")));
    assert_eq!(total("7.70 USD", "25", "100"), Ok(money("0 USD")));
    assert_eq!(total("0.01 USD", "1", "50.000000000000000000000001"), Ok(money("0 USD")));
    let refund = parse::<SignedMoney>("-0.05 USD").discounted(parse::<Percent>("50"));
    assert_eq!(refund, Ok(parse("-0.03 USD")));
}

#[test]
fn a_discount_is_from_nothing_to_everything() {
    for points in ["-1", "100.01"] {
        assert!(points.parse::<Discount>().is_err());
        let error = MoneyError::NotADiscount(parse(points));
        assert_eq!(money("1 USD").discounted(parse::<Percent>(points)), Err(error));
    }
}

#[test]
fn conversion_respects_both_minor_units_and_the_stated_rounding() {
    let yen = |dollars, rounding| {
        let converted = parse::<SignedMoney>(dollars).convert(Currency::JPY, 150.into(), rounding);
        converted.unwrap().minor_units()
    };
    let cases = [
        (Rounding::HalfAwayFromZero, [5, -5, 2]),
        (Rounding::HalfEven, [4, -4, 2]),
        (Rounding::TowardZero, [4, -4, 1]),
        (Rounding::AwayFromZero, [5, -5, 2]),
        (Rounding::Floor, [4, -5, 1]),
        (Rounding::Ceiling, [5, -4, 2]),
    ];
    for (rounding, expected) in cases {
        assert_eq!(["0.03 USD", "-0.03 USD", "0.01 USD"].map(|d| yen(d, rounding)), expected);
    }
    let dinars = money("1000 JPY").convert(parse("KWD"), Decimal::new(205, 5), Rounding::HalfEven);
    assert_eq!(dinars, Ok(money("2.050 KWD")));
    let free = money("1 USD").convert(Currency::EUR, Decimal::ZERO, Rounding::HalfEven);
    assert_eq!(free, Err(MoneyError::NotARate(Decimal::ZERO)));
}

#[test]
fn allocation_gives_what_is_left_to_the_largest_remainders() {
    assert_eq!(shares(5, &[0, 7, 3]), [0, 4, 1]);
    assert_eq!(shares(9999, &[75, 25]), [7499, 2500]);
    assert_eq!(shares(-5, &[3, 7]), [-2, -3]);
    assert_eq!(shares(100, &[1, 1, 1]), [34, 33, 33]);
}

#[test]
fn allocation_works_when_amount_times_ratio_passes_64_bits() {
    assert_eq!(shares(i64::MAX, &[u64::MAX, u64::MAX]), [i64::MAX / 2 + 1, i64::MAX / 2]);
    assert_eq!(shares(i64::MIN, &[u64::MAX, 0]), [i64::MIN, 0]);
}

#[test]
fn allocation_needs_somewhere_to_go() {
    assert_eq!(money("1 USD").allocate(&[]), Err(MoneyError::NoRatios));
    assert_eq!(money("1 USD").allocate(&[0, 0]), Err(MoneyError::NoRatios));
}

#[test]
fn money_in_json_has_the_currencys_decimals() {
    let written = serde_json::to_value(money("1,472.3 USD")).unwrap();
    assert_eq!(written, json!({"amount": "1472.30", "currency": "USD"}));
}

#[test]
fn a_json_number_is_read_without_passing_through_a_float() {
    let text = r#"{"amount": 92233720368547758.07, "currency": "USD"}"#;
    let read: Money = ladework_model::Reading::api().json(text).unwrap();
    assert_eq!(read.minor_units(), i64::MAX);
}

#[test]
fn bad_money_in_json_is_reported_at_its_field() {
    let found = |text| violations::<Money>(text);
    assert_eq!(found(r#"{"amount": "1.234", "currency": "USD"}"#), ["/amount too_precise"]);
    assert_eq!(found(r#"{"amount": "-1", "currency": "USD"}"#), ["/amount too_small"]);
    assert_eq!(found(r#"{"amount": "1", "currency": "ABC"}"#), ["/currency unknown_currency"]);
}

#[test]
fn a_percent_prints_with_two_decimals_or_as_a_chosen_default() {
    let share = Percent::from_ratio(Decimal::new(43, 2)).unwrap();
    assert_eq!(share.formatted(), "43.00%");
    assert_eq!(share.to_string(), "43.00%");
    assert_eq!(share, parse("43"));
    assert_eq!(share, parse("43 %"));
    assert_eq!(Percent::format_or(None, "n/a"), "n/a");
    assert_eq!(Percent::format_or(Some(parse("-7.545")), "n/a"), "-7.55%");
    assert_eq!(parse::<Percent>("-0.001").formatted(), "0.00%");
}

#[test]
fn a_spreadsheets_percent_sign_is_read_leniently() {
    let read = ladework_model::Reading::api().lenient().json::<Discount>(r#""15%""#);
    assert_eq!(read, Ok(parse("15")));
    assert_eq!(violations::<Discount>(r#""15%""#), [" invalid_decimal"]);
}

#[test]
fn a_percent_of_nothing_is_undefined() {
    assert_eq!(Percent::of(1.into(), 8.into()), Some(parse("12.5")));
    assert_eq!(Percent::of(1.into(), 0.into()), None);
    assert_eq!(Percent::of(Decimal::MAX, Decimal::new(1, 20)), None);
}

#[test]
fn a_quantity_is_one_or_more_and_never_wraps() {
    assert_eq!(refusal::<Quantity>("0"), "must be at least 1");
    assert_eq!(Quantity::one().checked_add(parse("2")), Quantity::new(3));
    assert!(Quantity::new(u32::MAX).unwrap().checked_add(Quantity::one()).is_err());
}
