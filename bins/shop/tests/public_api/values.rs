//! `ladework-values`.

use ladework_model::Reading;
use ladework_values::{
    Address, Carrier, Coordinate, CountryCode, Currency, DateRange, Decimal, Distance,
    DistanceUnit, EmailAddress, Money, MoneyError, Percent, PersonName, PhoneNumber, Quantity,
    Rounding, Temperature, TemperatureUnit, TimeZone, Timestamp, TrackingNumber, Weight,
    WeightUnit,
};

type Checked = Result<(), Box<dyn std::error::Error>>;

#[test]
fn money_is_exact() -> Checked {
    let euro: Currency = "EUR".parse()?;
    let ten = Money::parse("2.50", euro)?.times(Quantity::new(4)?)?;
    assert_eq!(ten, Money::from_decimal(Decimal::TEN, euro)?);
    let shares: Vec<_> = ten.allocate(&[1, 1, 1])?.into_iter().map(Money::minor_units).collect();
    assert_eq!(shares, [334, 333, 333]);
    let tenth = Percent::from_ratio(Decimal::new(1, 1))?;
    assert_eq!(ten.percentage(tenth, Rounding::HalfEven)?, Money::from_minor(100, euro)?);
    assert_eq!(ten.discounted(tenth)?.to_string(), "9.00 EUR");
    let mixed: Result<Money, MoneyError> = ten.checked_add(Money::zero("USD".parse()?));
    assert!(mixed.is_err());
    Ok(())
}

#[test]
fn people_and_places_are_normalised() -> Checked {
    assert_eq!(" Desk@Example.com".parse::<EmailAddress>()?.domain(), "example.com");
    assert_eq!(PersonName::from_full("Ada  Lovelace")?.full(), "Ada Lovelace");
    let britain: CountryCode = "UK".parse()?;
    assert_eq!(PhoneNumber::from_national("020 7946 0018", britain)?.calling_code(), 44);
    let address: Address =
        Reading::api().json(r#"{"line1": "3 Dock Road", "city": "Galway", "country": "ie"}"#)?;
    assert_eq!(address.country().as_str(), "IE");
    let degree =
        Coordinate::from_degrees(0.0, 0.0)?.kilometres_to(Coordinate::from_degrees(1.0, 0.0)?);
    assert!((110.0..112.0).contains(&degree));
    Ok(())
}

#[test]
fn measures_convert() -> Checked {
    let walk = Distance::new(Decimal::ONE, DistanceUnit::Kilometre)?;
    assert_eq!(walk.value_in(DistanceUnit::Metre), Decimal::ONE_THOUSAND);
    let bag = Weight::new(Decimal::ONE, WeightUnit::Kilogram)?;
    assert_eq!(bag.value_in(WeightUnit::Gram), Decimal::ONE_THOUSAND);
    let frost = Temperature::new(Decimal::ZERO, TemperatureUnit::Celsius)?;
    assert_eq!(frost.value_in(TemperatureUnit::Fahrenheit), Decimal::from(32));
    Ok(())
}

#[test]
fn times_have_zones_and_parcels_have_carriers() -> Checked {
    let (now, zone): (Timestamp, TimeZone) =
        ("2024-02-10T23:30:00Z".parse()?, "Europe/Berlin".parse()?);
    assert_eq!(zone.date(now).to_string(), "2024-02-11");
    let month = DateRange::this_month(now, zone)?;
    assert!(month.contains(now) && month.days() == 29);

    let (ups, number): (Carrier, TrackingNumber) = ("ups".parse()?, "1Z999AA10123456784".parse()?);
    assert!(ups.is_known() && ups.verify(&number).is_ok());
    assert!(Carrier::detect(&number).contains(&ups));
    Ok(())
}
