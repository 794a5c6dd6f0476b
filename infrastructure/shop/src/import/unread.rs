//! Stops at a column that no field reads, if the orders would be wrong without it.

use ladework_tabular::{ImportError, Kind, Study};

/// A date under a header with one of these is not the day of the order.
const OTHER_DATES: &[&str] = &[
    "ship", "deliver", "dispatch", "fulfil", "due", "requir", "updat", "modif", "expir", "refund",
    "export", "birth", "paid", "pay", "cancel",
];

/// Each charge, with the words that name it.
const CHARGES: &[(&str, &[&str])] = &[
    ("shipping_fee", &["shipping", "delivery", "postage", "freight", "ship", "carriage"]),
    ("tax", &["taxes", "tax", "vat", "gst", "hst", "mwst"]),
    ("discount", &["discounts", "discount", "disc", "rebate"]),
];

/// Words that leave a charge what it is. `Tax Rate` and `Shipping Weight` are something else.
const NEUTRAL: &[&str] = &[
    "order",
    "total",
    "amount",
    "amt",
    "price",
    "costs",
    "cost",
    "fees",
    "fee",
    "charges",
    "charged",
    "charge",
    "paid",
    "sales",
    "handling",
    "and",
    "value",
    "collected",
    "item",
    "line",
    "buyer",
    "by",
    "cart",
    "coupon",
    "promotion",
];

pub(super) fn check(file: &mut Study<'_>) -> Result<(), ImportError> {
    if file.lacks("placed_at") {
        let could_be = |title: &&str| !OTHER_DATES.iter().any(|word| letters(title).contains(word));
        if let Some(title) = file.unread(Kind::Timestamp).find(could_be) {
            return Err(left_out(file, "placed_at", title, "dates"));
        }
        file.note("no column gives placed_at, so an order is placed when it was paid, or else now");
    }
    // An order that lacks a charge does not come to its total, and is refused for that.
    if !file.lacks("total") {
        return Ok(());
    }
    for title in file.unread(Kind::Number) {
        let name = letters(title);
        let charge = CHARGES.iter().find(|(_, words)| names_only(&name, words));
        let field = charge.map(|(field, _)| *field).or(match name.as_str() {
            "shippingdiscount" => Some("shipping_discount"),
            // `S&H` and `P&P`.
            "sh" | "pp" => Some("shipping_fee"),
            _ => None,
        });
        if let Some(field) = field.filter(|field| file.lacks(field)) {
            return Err(left_out(file, field, title, "amounts"));
        }
    }
    Ok(())
}

fn left_out(file: &Study<'_>, field: &str, title: &str, what: &str) -> ImportError {
    file.stop(&format!(
        "no column gives {field}, and column \"{title}\" holds {what} that would be left out; pass \
         --map \"{field}={title}\", or --ignore \"{title}\""
    ))
}

/// Whether the name is made of one of the `words` and neutral ones.
fn names_only(name: &str, words: &[&str]) -> bool {
    let mut rest = name;
    while let Some(after) = words.iter().chain(NEUTRAL).find_map(|word| rest.strip_prefix(word)) {
        rest = after;
    }
    rest.is_empty() && words.iter().any(|word| name.contains(word))
}

/// A header without its case, spaces and punctuation.
pub(super) fn letters(title: &str) -> String {
    title.to_lowercase().chars().filter(|&c| c.is_alphanumeric() || c == '%').collect()
}
