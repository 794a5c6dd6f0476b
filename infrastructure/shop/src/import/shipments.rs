//! A warehouse's list of what it has shipped.

use std::str::FromStr;

use ladework_bus::Json;
use ladework_tabular::{Layout, Record, Verdict};
use ladework_values::{Carrier, Timestamp, TrackingNumber};
use shop_application::orders::ShipOrder;

use super::ORDER_ID;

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
        .reconsider("GetOrder", compare_with_order)
}

fn compare_with_order(row: &mut Record<'_>, order: &Json) -> Verdict {
    let shipment = &order["shipment"];
    if shipment.is_object() {
        let same = read::<Carrier>(row.get("carrier")) == read(shipment["carrier"].as_str())
            && read::<TrackingNumber>(row.get("tracking_number"))
                == read(shipment["tracking_number"].as_str())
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
