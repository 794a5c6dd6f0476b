//! The columns of an order's address, and what real addresses lack.

use ladework_tabular::{Layout, Record};
use ladework_values::CountryCode;

/// Each of these may also come after one of the [`ADDRESS_PREFIXES`], or before `(Shipping)`.
const ADDRESS: &[(&str, &[&str])] = &[
    ("recipient", &["Recipient Name", "Recipient"]),
    ("organization", &["Company", "Organisation"]),
    ("line1", &["Address 1", "Address Line 1", "Street Address", "Street", "Address"]),
    ("line2", &["Address 2", "Address Line 2"]),
    ("city", &["City", "Town"]),
    ("region", &["Region", "State", "Province", "State/Province", "County"]),
    ("postal_code", &["Postal Code", "Zip", "Zip Code", "Postcode", "Zip/Postal Code"]),
    ("postal_code", &["Post Code"]),
    ("country", &["Country", "Country Code"]),
];
const ADDRESS_PREFIXES: &[&str] = &[
    "Shipping",
    "Ship",
    "Ship To",
    "Delivery",
    "Post To",
    "Deliver To",
    "Recipient",
    "Consignee",
    "Receiver",
];

/// Streets only, since a report without addresses may still have a `Destination Country`.
const DESTINATIONS: &[&str] =
    &["Destination Address", "Destination Address 1", "Destination Street"];

/// Where the country is the city.
const CITY_STATES: &[(&str, &str)] = &[
    ("GI", "Gibraltar"),
    ("HK", "Hong Kong"),
    ("MC", "Monaco"),
    ("MO", "Macao"),
    ("SG", "Singapore"),
    ("VA", "Vatican City"),
];

pub(super) fn columns(mut layout: Layout) -> Layout {
    for prefix in ADDRESS_PREFIXES {
        layout = layout.synonyms("recipient", &[&format!("{prefix} Name")]);
        for (field, headers) in ADDRESS {
            for header in *headers {
                layout = layout.synonyms(field, &[&format!("{prefix} {header}")]);
            }
        }
    }
    for (field, headers) in ADDRESS {
        for header in *headers {
            layout = layout.synonyms(field, &[&format!("{header} (Shipping)")]);
        }
        layout = layout.synonyms(field, headers);
    }
    // Beside `Shipping City`, a bare `City` is the buyer's.
    let family = [ADDRESS_PREFIXES, &["Destination"]].concat();
    layout.synonyms("line1", DESTINATIONS).family("order.ship_to", &family)
}

/// Gives an address without a city the nearest thing that it has.
pub(super) fn complete(order: &mut Record<'_>) {
    if order.get("line1").is_none() || order.get("city").is_some() {
        return;
    }
    let country = order.get("country").and_then(|country| country.parse::<CountryCode>().ok());
    let city_state =
        CITY_STATES.iter().find(|(code, _)| country.is_some_and(|it| it.as_str() == *code));
    if let Some(city) = order.get("region").or(city_state.map(|(_, name)| *name)).map(str::to_owned)
    {
        order.warn("city", "city_assumed", format!("is empty, so {city} stands for the city"));
        order.set("city", city);
    }
}

/// Of a download or a sale at the counter, a marketplace may know the town and no more. It may also
/// withhold the street.
pub(super) fn drop_without_street(order: &mut Record<'_>) {
    if order.get("line1").is_some() {
        return;
    }
    if order.get("city").or(order.get("line2")).is_some() {
        order.warn("line1", "no_address", "is empty, so the order is imported without an address");
    }
    order.clear("order.ship_to");
}
