use ladework_model::testing::{any, check};
use ladework_values::{
    Currency, Decimal, Discount, Money, MoneyError, Percent, Quantity, Rounding, SignedMoney,
};
use proptest::collection::vec;
use proptest::num::{i64 as any_i64, u64 as any_u64};

#[test]
fn shares_sum_to_the_whole_and_each_is_within_a_unit_of_exact() {
    check(
        (any::<SignedMoney>(), vec(any::<u64>(), 0..8), 1..u64::MAX),
        |(whole, mut ratios, last)| {
            ratios.push(last);
            let shares = whole.allocate(&ratios).unwrap();
            assert_eq!(SignedMoney::sum(whole.currency(), shares.iter().copied()), Ok(whole));
            let total: u128 = ratios.iter().copied().map(u128::from).sum();
            for (share, ratio) in shares.iter().zip(&ratios) {
                let exact = u128::from(whole.minor_units().unsigned_abs()) * u128::from(*ratio);
                let size = u128::from(share.minor_units().unsigned_abs());
                assert!((exact / total..=exact.div_ceil(total)).contains(&size));
            }
        },
    );
}

#[test]
fn adding_is_exact_or_an_error_and_subtracting_undoes_it() {
    check((any::<SignedMoney>(), any_i64::ANY), |(left, units)| {
        let right = SignedMoney::from_minor(units, left.currency());
        let exact = i64::try_from(i128::from(left.minor_units()) + i128::from(units));
        match left.checked_add(right) {
            Ok(sum) => {
                assert_eq!((Ok(sum.minor_units()), sum.checked_sub(right)), (exact, Ok(left)));
            }
            Err(error) => assert!(exact.is_err() && error == MoneyError::TooLarge(left.currency())),
        }
    });
}

#[test]
fn two_sums_can_be_compared_exactly_when_they_share_a_currency() {
    check((any::<Money>(), any::<Money>()), |(left, right)| {
        let same = left.currency() == right.currency();
        assert_eq!((left.compare(right).is_ok(), left.saturating_sub(right).is_ok()), (same, same));
    });
}

#[test]
fn a_discount_never_raises_a_price() {
    check((any::<Money>(), any::<Discount>()), |(price, discount)| {
        assert!(
            (0..=price.minor_units()).contains(&price.discounted(discount).unwrap().minor_units())
        );
    });
}

#[test]
fn a_line_without_a_discount_is_the_price_times_the_quantity() {
    check((any::<Money>(), any::<Quantity>()), |(price, quantity)| {
        assert_eq!(price.times_less(quantity, Discount::default()), price.times(quantity));
    });
}

#[test]
fn rounding_agrees_with_decimal_arithmetic_where_that_is_exact() {
    use rust_decimal::RoundingStrategy as Theirs;
    let pairs = [
        (Rounding::HalfAwayFromZero, Theirs::MidpointAwayFromZero),
        (Rounding::HalfEven, Theirs::MidpointNearestEven),
        (Rounding::TowardZero, Theirs::ToZero),
        (Rounding::AwayFromZero, Theirs::AwayFromZero),
        (Rounding::Floor, Theirs::ToNegativeInfinity),
        (Rounding::Ceiling, Theirs::ToPositiveInfinity),
    ];
    check((-1_000_000_i64..1_000_000, -9_999_i64..9_999, 0_u32..4), |(units, digits, scale)| {
        let (yen, factor) =
            (SignedMoney::from_minor(units, Currency::JPY), Decimal::new(digits, scale));
        for (ours, theirs) in pairs {
            let expected = (yen.to_decimal() * factor).round_dp_with_strategy(0, theirs);
            assert_eq!(yen.multiply(factor, ours).unwrap().to_decimal(), expected);
        }
    });
}

#[test]
fn converting_at_any_rate_keeps_the_sign_and_the_roundings_stay_a_unit_apart() {
    let rates = (any_u64::ANY, 0_u32..=28);
    check((any::<SignedMoney>(), any::<Currency>(), rates), |(sum, to, (digits, scale))| {
        let rate = Decimal::from_i128_with_scale(i128::from(digits) + 1, scale);
        let units = |rounding| sum.convert(to, rate, rounding).map(SignedMoney::minor_units);
        if let (Ok(low), Ok(high)) = (units(Rounding::Floor), units(Rounding::Ceiling)) {
            assert!((0..=1).contains(&(high - low)));
            assert_eq!(units(Rounding::AwayFromZero).unwrap().signum(), sum.minor_units().signum());
        }
    });
}

#[test]
fn a_percent_and_its_ratio_say_the_same() {
    check(any::<Percent>(), |percent| {
        assert_eq!(Percent::from_ratio(percent.ratio()), Ok(percent));
    });
}
