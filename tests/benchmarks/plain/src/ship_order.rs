//! The command that every contestant runs, and the messages that come of it.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use crate::Result;

/// 2026-03-03 at 09:00 UTC, the day after the orders were placed.
const SHIPPED_AT: i64 = 1_772_528_400;

/// The id of the nth order. Its first seven digits are its block of a thousand.
pub fn order_id(number: usize) -> String {
    format!("{number:010}")
}

/// The payload of the shop's `ShipOrder`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ShipOrder {
    /// The order.
    pub order_id: String,
    /// Who carries it.
    pub carrier: String,
    /// The carrier's number for the parcel.
    pub tracking_number: String,
    /// When it left.
    pub shipped_at: DateTime<Utc>,
}

#[derive(Serialize)]
struct OrderShipped<'a> {
    order_id: &'a str,
    shipment: Shipment<'a>,
}

#[derive(Serialize)]
struct Shipment<'a> {
    carrier: &'a str,
    tracking_number: &'a str,
    shipped_at: DateTime<Utc>,
}

#[derive(Serialize)]
struct IssueInvoice<'a> {
    order_id: &'a str,
}

impl ShipOrder {
    /// Ships the nth order by UPS, under a number with the right check digit.
    pub fn nth(number: usize) -> Self {
        let order_id = order_id(number);
        let serial = format!("84271{order_id}");
        let digits = serial.chars().filter_map(|digit| digit.to_digit(10));
        let sum: u32 = digits.zip([1, 2].into_iter().cycle()).map(|(digit, by)| digit * by).sum();
        Self {
            order_id,
            carrier: "UPS".to_owned(),
            tracking_number: format!("1Z{serial}{}", (10 - sum % 10) % 10),
            shipped_at: DateTime::from_timestamp(SHIPPED_AT, 0).unwrap_or_default(),
        }
    }

    /// The subject of its event and its follow-up.
    pub fn subject(&self) -> String {
        format!("order:{}", self.order_id)
    }

    /// The payload of its `OrderShipped`.
    pub fn event(&self) -> Result<String> {
        let Self { order_id, carrier, tracking_number, shipped_at } = self;
        let shipment = Shipment { carrier, tracking_number, shipped_at: *shipped_at };
        Ok(serde_json::to_string(&OrderShipped { order_id, shipment })?)
    }

    /// The payload of its `IssueInvoice`.
    pub fn follow_up(&self) -> Result<String> {
        Ok(serde_json::to_string(&IssueInvoice { order_id: &self.order_id })?)
    }
}
