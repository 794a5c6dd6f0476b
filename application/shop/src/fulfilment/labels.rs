//! The two calls to the label service, and its port.

use std::time::Duration;

use async_trait::async_trait;
use ladework_bus::prelude::*;
use ladework_values::Address;
use shop_domain::fulfilment::{Label, LabelId};
use shop_domain::order::OrderId;

use crate::Shop;

/// Buys a shipping label.
#[call(subject = order_id, reply = Label, limits = "labels", at_once = 4, timeout = Duration::from_secs(20))]
pub struct BuyLabel {
    /// The order.
    order_id: OrderId,
    /// Where it goes.
    ship_to: Address,
}

/// Takes a label out of use.
#[call(subject = order_id, limits = "labels", at_once = 4, timeout = Duration::from_secs(20))]
pub struct VoidLabel {
    /// The order that it was bought for.
    order_id: OrderId,
    /// The label.
    label_id: LabelId,
}

impl Perform<BuyLabel> for Shop {
    async fn perform(&self, call: &BuyLabel, attempt: &Attempt) -> Outcome<Label> {
        self.labels.buy(call, attempt).await
    }
}

impl Perform<VoidLabel> for Shop {
    async fn perform(&self, call: &VoidLabel, attempt: &Attempt) -> Outcome<()> {
        self.labels.void(call, attempt).await
    }
}

/// Sells labels. A rejection means that it did nothing; after a fault it may have.
#[async_trait]
pub trait Labels: Send + Sync + 'static {
    /// A label, and the same one for every attempt with the same key.
    async fn buy(&self, call: &BuyLabel, attempt: &Attempt) -> Outcome<Label>;

    /// Takes a label out of use.
    async fn void(&self, call: &VoidLabel, attempt: &Attempt) -> Outcome<()>;
}

/// For a shop that delivers by itself, and numbers its own labels.
#[derive(Debug, Clone, Copy)]
pub struct OwnLabels;

#[async_trait]
impl Labels for OwnLabels {
    async fn buy(&self, _: &BuyLabel, attempt: &Attempt) -> Outcome<Label> {
        let number = attempt.key().replace('-', "").to_uppercase();
        Ok(Label::new(attempt.key().parse()?, Some("Own delivery".to_owned()), Some(number)))
    }

    /// Nobody else knows of the label.
    async fn void(&self, _: &VoidLabel, _: &Attempt) -> Outcome<()> {
        Ok(())
    }
}
