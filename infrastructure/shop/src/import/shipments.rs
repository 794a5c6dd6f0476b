//! A warehouse's list of what it has shipped.

use std::str::FromStr;

use ladework_bus::Json;
use ladework_tabular::{Layout, Problem, Record, Verdict};
use ladework_values::{Carrier, Timestamp, TrackingNumber, Verification};
use shop_application::orders::ShipOrder;

use super::ORDER_ID;

/// What people write where a parcel has no number, as letters and digits only.
const NO_NUMBER: &[&str] = &[
    "",
    "na",
    "nan",
    "none",
    "nil",
    "no",
    "tbd",
    "tba",
    "tbc",
    "pending",
    "unknown",
    "untracked",
    "notracking",
    "notrackingnumber",
    "notavailable",
    "notapplicable",
    "nottracked",
    "notprovided",
];

pub(super) fn layout() -> Layout {
    Layout::of::<ShipOrder>()
        .subject("order_id")
        .unique(&["order_id"])
        .synonyms("order_id", ORDER_ID)
        .synonyms("carrier", &["Carrier Name", "Tracking Provider", "Tracking Company"])
        .synonyms("carrier", &["Shipping Carrier", "Shipping Provider", "Courier", "Carrier Code"])
        .synonyms("carrier", &["Shipper", "Ship Via"])
        .synonyms(
            "tracking_number",
            &["Tracking Code", "Tracking ID", "Tracking", "Waybill", "AWB"],
        )
        .synonyms("shipped_at", &["Ship Date", "Shipped Date", "Date Shipped", "Shipping Date"])
        .synonyms("shipped_at", &["Shipment Date", "Shipped On", "Dispatch Date", "Date"])
        // Amazon has a code for the carriers that it knows, and `Other` and a name for the rest.
        .first_filled("carrier", &["Other", "Custom"])
        .first_filled("tracking_number", NO_NUMBER)
        .adjust(one_tracking_number)
        .reconsider("GetOrder", compare_with_order)
}

fn one_tracking_number(row: &mut Record<'_>) -> Result<(), Problem> {
    let Some(written) = row.get("tracking_number") else { return Ok(()) };
    let bare: String = written.chars().filter(|c| c.is_alphanumeric()).collect();
    if NO_NUMBER.contains(&bare.to_lowercase().trim_matches(['0', 'x'])) {
        row.clear("tracking_number");
        return Ok(());
    }
    if written.contains(' ') && !written.contains(char::is_numeric) {
        row.warn(
            "tracking_number",
            "no_number",
            "is a remark, so the order ships without a number",
        );
        row.clear("tracking_number");
        return Ok(());
    }
    let carrier = read::<Carrier>(row.get("carrier"));
    let is_verified = |text: &str| {
        let both = carrier.as_ref().zip(read::<TrackingNumber>(Some(text)));
        both.is_some_and(|(carrier, number)| carrier.verify(&number) == Ok(Verification::Verified))
    };
    if is_verified(&bare) {
        // Without its hyphens, as the carrier's page wants it.
        if written.contains(['-', '.']) {
            row.set("tracking_number", bare);
        }
        return Ok(());
    }
    // Spaces also group the characters of one number, but never this many.
    let parts = |separators: &[char], shortest: usize| {
        let is_number = |part: &&str| {
            part.trim().len() >= shortest && part.contains(|c: char| c.is_ascii_digit())
        };
        written.split(separators).filter(is_number).count()
    };
    let halves = bare.split_at_checked(bare.len() / 2);
    let is_glued = halves.is_some_and(|(one, other)| is_verified(one) && is_verified(other));
    if is_glued || parts(&[',', ';', '|', '&', '\n'], 4) > 1 || parts(&[' ', '\t', '/', '+'], 8) > 1
    {
        let message = "holds more than one number, and an order ships as one parcel; keep one";
        return Err(row.problem("tracking_number", "several_numbers", message));
    }
    Ok(())
}

fn compare_with_order(row: &mut Record<'_>, order: &Json) -> Verdict {
    let shipment = &order["shipment"];
    if shipment.is_object() {
        let number =
            |text: Option<&str>| read::<TrackingNumber>(Some(&text?.replace(['-', '.'], "")));
        let same = read::<Carrier>(row.get("carrier")) == read(shipment["carrier"].as_str())
            && number(row.get("tracking_number")) == number(shipment["tracking_number"].as_str())
            && read(shipment["shipped_at"].as_str()).is_some_and(|stored| can_mean(row, stored));
        return if same { Verdict::Duplicate } else { Verdict::Refused };
    }
    // A day stands for its start, which in UTC can be the day before an order of that same day.
    match read::<Timestamp>(order["placed_at"].as_str()).filter(|_| order["status"] == "paid") {
        Some(placed_at) if row.end_of_day("shipped_at").is_some() && can_mean(row, placed_at) => {
            row.set("shipped_at", placed_at.to_string());
            Verdict::Amended
        }
        _ => Verdict::Refused,
    }
}

/// Whether the row's date is this instant, or is the day that holds it, or is left open.
fn can_mean(row: &Record<'_>, instant: Timestamp) -> bool {
    match (read::<Timestamp>(row.get("shipped_at")), read(row.end_of_day("shipped_at").as_deref()))
    {
        (Some(start), Some(end)) => (start..end).contains(&instant),
        (Some(exact), None) => exact == instant,
        (None, _) => true,
    }
}

/// As a value, so that `fed ex` is `FedEx`.
fn read<T: FromStr>(text: Option<&str>) -> Option<T> {
    text?.parse().ok()
}
