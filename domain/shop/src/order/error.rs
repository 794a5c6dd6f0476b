use chrono::NaiveDate;
use ladework_model::{Reject, TransitionError};

use super::{OrderId, OrderStatus};
use crate::catalog::Sku;

/// Why an order refused a change.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OrderError {
    /// Its status does not allow the step.
    #[error(transparent)]
    Transition(#[from] TransitionError<OrderStatus>),
    /// Its lines can no longer change.
    #[error("order {0} is {1} and its quantities cannot change; only a placed order's can")]
    ContentsFixed(OrderId, OrderStatus),
    /// Its address can no longer change.
    #[error("order {0} is {1} and its address cannot change; only a placed or paid order's can")]
    AddressFixed(OrderId, OrderStatus),
    /// It has nowhere to go.
    #[error("order {0} has no address and cannot be shipped; give it one first")]
    NoAddress(OrderId),
    /// The shipment is dated before the order.
    #[error("order {id} was placed on {placed_on} and cannot be shipped earlier, on {shipped_on}")]
    ShippedBeforePlaced {
        /// The order.
        id: OrderId,
        /// The day that it was placed, in UTC.
        placed_on: NaiveDate,
        /// The day of the shipment, in UTC.
        shipped_on: NaiveDate,
    },
    /// None of its lines is for the item.
    #[error("order {0} has no line with the SKU {1}")]
    NoSuchLine(OrderId, Sku),
    /// A quantity or the total would pass its limit.
    #[error("order {0} cannot hold that many; place a second order for the rest")]
    TooLarge(OrderId),
}

impl Reject for OrderError {
    fn code(&self) -> &'static str {
        match self {
            Self::Transition(_) | Self::ContentsFixed(..) | Self::AddressFixed(..) => {
                "illegal_transition"
            }
            Self::NoAddress(_) => "no_address",
            Self::ShippedBeforePlaced { .. } => "shipped_before_placed",
            Self::NoSuchLine(..) => "no_such_line",
            Self::TooLarge(_) => "order_too_large",
        }
    }
}
