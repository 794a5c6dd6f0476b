use chrono::NaiveTime;
use ladework_model::prelude::*;

/// What a customer wants to hear about, and when.
///
/// Every field has a default, so settings that were saved before it existed still load.
#[value(default)]
pub struct NotificationSettings {
    /// Messages about their own orders.
    #[input(default = true)]
    alerts: bool,
    /// News and offers.
    #[input(default = false)]
    infos: bool,
    /// The time of day at which they like to get them.
    #[input(default = "09:00:00")]
    time: NaiveTime,
}
