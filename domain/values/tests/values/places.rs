use ladework_model::testing::{any, check};
use ladework_values::{
    Address, BoundingBox, Coordinate, CountryCode, Distance, DistanceUnit, Latitude, Longitude,
};
use serde_json::json;

use crate::{parse, violations};

fn kilometres(from: &str, to: &str) -> String {
    format!("{:.2}", parse::<Coordinate>(from).kilometres_to(parse(to)))
}

fn area(south_west: &str, north_east: &str) -> BoundingBox {
    BoundingBox::from_corners(parse(south_west), parse(north_east)).unwrap()
}

#[test]
fn a_country_is_read_from_its_codes_and_names() {
    for (text, code) in [
        ("eg", "EG"),
        ("UK", "GB"),
        ("U.S.A.", "US"),
        ("USA", "US"),
        (" germany ", "DE"),
        ("The Netherlands", "NL"),
        ("Korea, Republic of", "KR"),
        ("Türkiye", "TR"),
        ("St. Kitts & Nevis", "KN"),
        ("NA", "NA"),
        ("United Kingdom (UK)", "GB"),
        ("United States (US) Virgin Islands", "VI"),
        ("DE - Germany", "DE"),
        ("Macao SAR China", "MO"),
        ("xk", "XK"),
        ("Kosovo", "XK"),
        ("ac", "AC"),
        ("Ascension", "AC"),
        ("Tristan da Cunha", "TA"),
    ] {
        assert_eq!(parse::<CountryCode>(text).as_str(), code);
    }
}

#[test]
fn what_names_no_country_or_two_is_refused() {
    for text in ["", "ZZ", "Atlantis", "N/A", "NULL", "Korea", "Virgin Islands"] {
        assert!(text.parse::<CountryCode>().is_err(), "{text:?}");
    }
}

#[test]
fn every_country_is_found_by_its_own_name_and_long_code() {
    assert_eq!(CountryCode::all().count(), 252);
    for country in CountryCode::all() {
        assert_eq!([parse::<CountryCode>(country.name()), parse(country.alpha3())], [country; 2]);
    }
}

#[test]
fn an_address_has_ten_parts() {
    let parts = json!({
        "line1": "1 Rue Haute", "city": "Lyon", "country": "FR", "recipient": "Accueil",
        "organization": "Soieries", "line2": "Bât. B", "dependent_locality": "Croix-Rousse",
        "region": "Rhône", "postal_code": "69004", "sorting_code": "CEDEX 04",
    });
    let address: Address = serde_json::from_value(parts.clone()).unwrap();
    assert_eq!(serde_json::to_value(address).unwrap(), parts);
}

#[test]
fn an_address_needs_only_a_line_a_city_and_a_country() {
    let address: Address =
        parse(r#"{"line1": "8 Johnstown Road", "city": "Cork", "country": "IE"}"#);
    assert_eq!(address.postal_code(), None);
    for loose in ["S-844 67", "wa1 1dp", "B-6000", "-"] {
        assert_eq!(address.with_postal_code(loose).unwrap().postal_code(), Some(loose));
    }
    let found = violations::<Address>(r#"{"line1": " ", "country": "Atlantis"}"#);
    assert_eq!(found, ["/line1 too_short", "/country unknown_country"]);
}

#[test]
fn a_blank_part_of_an_address_is_absent() {
    let blank = r#"{"line1": "1 Pier Road", "city": "Dubai", "country": "AE", "postal_code": " "}"#;
    assert_eq!(parse::<Address>(blank).postal_code(), None);
}

#[test]
fn degrees_are_finite_and_on_the_globe() {
    for degrees in [f64::NAN, f64::INFINITY, 180.000_001, -180.000_001] {
        assert!(Latitude::new(degrees / 2.0).is_err() && Longitude::new(degrees).is_err());
    }
    assert!("NaN, 0".parse::<Coordinate>().is_err());
    let found = violations::<Coordinate>(r#"{"lat": 91, "lng": -181}"#);
    assert_eq!(found, ["/lat too_large", "/lng too_small"]);
}

#[test]
fn the_way_between_points_is_by_haversine_at_6371_km() {
    assert_eq!(kilometres("30.0444, 31.2357", "31.2001, 29.9187"), "179.98");
    assert_eq!(kilometres("0, 0", "0, 180"), "20015.09");
    assert_eq!(kilometres("0, 179.5", "0, -179.5"), "111.19");
    let pole: Coordinate = parse("90, 0");
    assert_eq!(format!("{:.2}", pole.distance_to(parse("-90, 0")).unwrap()), "20,015.09 km");
    assert_eq!(pole.distance_to(parse("90, 120")), None);
}

#[test]
fn every_point_is_20015_km_from_its_antipode() {
    check(any::<Coordinate>(), |point| {
        let (latitude, longitude) = (point.latitude().get(), point.longitude().get());
        let antipode = Coordinate::from_degrees(-latitude, longitude - 180_f64.copysign(longitude));
        assert_eq!(format!("{:.2}", point.kilometres_to(antipode.unwrap())), "20015.09");
    });
}

#[test]
fn no_detour_is_shorter_and_the_way_back_is_as_long() {
    check((any::<Coordinate>(), any::<Coordinate>(), any::<Coordinate>()), |(a, b, c)| {
        assert!((a.kilometres_to(b) - b.kilometres_to(a)).abs() < 0.001);
        assert!(a.kilometres_to(c) <= a.kilometres_to(b) + b.kilometres_to(c) + 0.001);
    });
}

#[test]
fn a_box_may_cross_the_180th_meridian() {
    let (pacific, rest) = (area("-10, 170", "10, -170"), area("-10, -170", "10, 170"));
    assert!(pacific.crosses_antimeridian() && !rest.crosses_antimeridian());
    for (point, in_pacific) in
        [("0, 175", true), ("0, -175", true), ("0, 180", true), ("0, 0", false)]
    {
        let point = parse(point);
        assert_eq!((pacific.contains(point), rest.contains(point)), (in_pacific, !in_pacific));
    }
    assert!(!pacific.contains(parse("11, 175")));
    assert!(area("-10, 170", "10, 180").contains(parse("0, -180")));
}

#[test]
fn a_box_cannot_be_upside_down() {
    let found = violations::<BoundingBox>(r#"{"south": 1, "west": 0, "north": 0, "east": 1}"#);
    assert_eq!(found, ["/north north_below_south"]);
}

#[test]
fn a_box_around_a_point_holds_everything_within_its_radius() {
    check((any::<Coordinate>(), any::<Coordinate>()), |(centre, rim)| {
        let radius = centre.distance_to(rim).unwrap_or_else(|| parse("1 m"));
        assert!(BoundingBox::around(centre, radius).unwrap().contains(rim));
    });
    let radius = Distance::new(100.into(), DistanceUnit::Kilometre).unwrap();
    let near = BoundingBox::around(parse("0, 179.9"), radius).unwrap();
    assert!(near.contains(parse("0, -179.5")) && !near.contains(parse("0, -179")));
}

#[test]
fn a_name_and_a_code_that_disagree_are_no_country() {
    for text in ["Georgia (US)", "FR - Germany"] {
        assert!(text.parse::<CountryCode>().is_err(), "{text}");
    }
}

#[test]
fn a_city_is_required_only_where_addresses_have_one() {
    let in_country = |code: &str| format!(r#"{{"line1": "7 Quay Lane", "country": "{code}"}}"#);
    for code in ["SG", "GI", "HK", "AE", "JP"] {
        assert_eq!(parse::<Address>(&in_country(code)).one_line(), format!("7 Quay Lane, {code}"));
    }
    assert_eq!(crate::refusal::<Address>(&in_country("DE")), "/city: is required");
}
