use std::cmp::Ordering;

use ladework_model::testing::{any, check};
use ladework_values::{
    Decimal, Distance, DistanceUnit, Temperature, TemperatureUnit, Weight, WeightUnit,
};
use serde_json::json;

use crate::{parse, refusal, violations};

#[test]
fn a_distance_converts_exactly_between_its_units() {
    let in_km = |text| parse::<Distance>(text).to(DistanceUnit::Kilometre).unwrap().to_string();
    assert_eq!(in_km("1 mi"), "1.609344 km");
    assert_eq!(in_km("1 AU"), "149,597,870.7 km");
    assert_eq!(in_km("1ly"), "9,460,730,472,580.8 km");
    let light_year = parse::<Distance>("1 ly").to(DistanceUnit::AstronomicalUnit).unwrap();
    assert_eq!(format!("{light_year:.3}"), "63,241.077 AU");
}

#[test]
fn a_distance_is_positive_and_has_a_limit() {
    assert_eq!(refusal::<Distance>("0 km"), "/value: must be more than 0");
    assert!("-1 km".parse::<Distance>().is_err());
    assert!("93,000,000,000 ly".parse::<Distance>().is_ok());
    assert!(refusal::<Distance>("79,000,000,000,000,000,000,000,000,000 ly").contains("10^28"));
}

#[test]
fn a_measure_needs_a_number_and_a_known_unit() {
    for text in ["", "12", "km", "1,5 km"] {
        assert_eq!(refusal::<Distance>(text), "must be a number and then a unit");
    }
    assert!(refusal::<Weight>("3 stone").starts_with("/unit"));
}

#[test]
fn a_weight_converts_exactly_and_is_never_negative() {
    assert_eq!(parse::<Weight>("1 lb").to(WeightUnit::Ounce), Ok(parse("16 oz")));
    assert_eq!(parse::<Weight>("1 lb").to(WeightUnit::Kilogram), Ok(parse("0.45359237 kg")));
    assert_eq!(parse::<Weight>("1 kg").checked_add(parse("250 g")), Ok(parse("1.25 kg")));
    assert_eq!(violations::<Weight>(r#"{"value": -1, "unit": "kg"}"#), ["/value too_small"]);
}

#[test]
fn measures_in_different_units_are_compared_by_size() {
    assert_eq!(parse::<Weight>("1 kg").compare(parse("1000 g")), Ordering::Equal);
    assert_eq!(parse::<Distance>("1 mi").compare(parse("1.6 km")), Ordering::Greater);
    assert_eq!(parse::<Temperature>("-40 C").compare(parse("-40°F")), Ordering::Equal);
}

#[test]
fn nine_degrees_celsius_is_282_15_kelvin_and_48_2_fahrenheit() {
    let cellar: Temperature = parse("9 °C");
    assert_eq!(cellar.value_in(TemperatureUnit::Kelvin).to_string(), "282.15");
    assert_eq!(cellar.value_in(TemperatureUnit::Fahrenheit).to_string(), "48.2");
    assert_eq!(parse::<Temperature>("48.2 °F").to(TemperatureUnit::Celsius), Ok(cellar));
    assert_eq!(serde_json::to_value(cellar).unwrap(), json!({"value": "9", "unit": "celsius"}));
}

#[test]
fn absolute_zero_is_the_lowest_temperature_on_every_scale() {
    for (zero, below) in
        [("0 K", "-0.01 K"), ("-273.15 C", "-273.16 C"), ("-459.67 F", "-459.68 F")]
    {
        assert_eq!(parse::<Temperature>(zero).to(TemperatureUnit::Kelvin), Ok(parse("0 K")));
        assert!(refusal::<Temperature>(below).contains("absolute zero"), "{below}");
    }
}

/// Equal but for what 28 digits cannot hold.
fn is_near(left: Decimal, right: Decimal) -> bool {
    (left - right).abs() <= left.abs() * Decimal::new(1, 20) + Decimal::new(1, 10)
}

#[test]
fn converting_there_and_back_gives_the_same_measure() {
    check((any::<Temperature>(), any::<TemperatureUnit>()), |(it, unit)| {
        assert!(is_near(it.value(), it.to(unit).unwrap().value_in(it.unit())));
    });
    check((any::<Weight>(), any::<WeightUnit>()), |(it, unit)| {
        assert!(is_near(it.value(), it.to(unit).unwrap().value_in(it.unit())));
    });
    check((any::<Distance>(), any::<DistanceUnit>()), |(it, unit)| {
        let back = it.to(unit).map_or(Decimal::ZERO, |there| there.value_in(it.unit()));
        assert!(is_near(it.value(), back));
    });
}
