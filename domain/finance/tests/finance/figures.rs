use finance_domain::{EarningsPerShare, Margin, MarketCap, Millions, PeRatio, Price};
use ladework_model::testing::{any, check};
use ladework_values::Decimal;

use crate::parse;

#[test]
fn a_price_prints_in_dollars_and_only_earnings_may_be_negative() {
    assert_eq!(parse::<Price>("14964").formatted(), "$149.64");
    assert_eq!(parse::<Price>("54262500").formatted(), "$542,625.00");
    assert_eq!(parse::<EarningsPerShare>("-5").formatted(), "-$0.05");
    assert!(Price::new(-1).is_err());
}

#[test]
fn a_market_cap_takes_its_unit_after_rounding() {
    for (millions, formatted) in [
        ("2420000", "2.42T"),
        ("204100", "204.1B"),
        ("172", "172M"),
        ("999960", "1.00T"),
        ("999949", "999.9B"),
        ("999.5", "1.0B"),
        ("999.49", "999M"),
        ("1250", "1.3B"),
        ("0.4", "0.4M"),
        ("0", "0M"),
    ] {
        assert_eq!(parse::<MarketCap>(millions).formatted(), formatted);
    }
}

#[test]
fn millions_keep_their_fractions_down_to_a_dollar() {
    let shown = |text| (parse::<Millions>(text).dollars(), parse::<Millions>(text).formatted());
    assert_eq!(shown("386017.000"), (386_017_000_000, "386,017".into()));
    assert_eq!(shown("-1876.5"), (-1_876_500_000, "-1,876.5".into()));
    assert_eq!(shown("0.000001"), (1, "0.000001".into()));
    for beyond in ["0.0000001", "1000000000", "-1000000000"] {
        assert!(beyond.parse::<Millions>().is_err(), "{beyond}");
    }
}

#[test]
fn millions_and_their_dollars_say_the_same() {
    check(any::<Millions>(), |it| assert_eq!(Decimal::new(it.dollars(), 6), it.get()));
}

#[test]
fn a_margin_is_profit_on_revenue_and_needs_some_revenue() {
    let margin = |revenue, profit| Margin::of(parse(revenue), parse(profit)).map(Margin::formatted);
    assert_eq!(margin("386017", "167231").unwrap(), "43.32%");
    assert_eq!(margin("24855", "-1876").unwrap(), "-7.55%");
    assert_eq!([margin("0", "5"), margin("-10", "-5")], [None, None]);
}

#[test]
fn a_margin_has_the_sign_of_its_profit_at_any_size() {
    check(any::<Margin>(), |margin| {
        let sign = |number: Decimal| number.cmp(&Decimal::ZERO);
        assert_eq!(sign(margin.percent().points()), sign(margin.bottom_line().get()));
    });
}

#[test]
fn a_pe_ratio_has_two_decimals_and_needs_positive_earnings() {
    let ratio =
        |price, earnings| PeRatio::of(parse(price), parse(earnings)).map(|it| it.to_string());
    assert_eq!(ratio("14964", "620").unwrap(), "24.14");
    assert_eq!(ratio("1000", "100").unwrap(), "10.00");
    assert_eq!(ratio("1005", "1000").unwrap(), "1.01");
    assert_eq!([ratio("14964", "0"), ratio("14964", "-620")], [None, None]);
}

#[test]
fn any_price_over_positive_earnings_has_a_ratio() {
    check((any::<Price>(), any::<EarningsPerShare>()), |(price, earnings)| {
        assert_eq!(PeRatio::of(price, earnings).is_some(), earnings.get() > 0);
    });
}
