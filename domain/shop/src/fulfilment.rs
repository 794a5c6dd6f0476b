//! Getting a paid order out of the door: its stock, its label and its shipment.

mod label;

use ladework_model::TransitionError;
use ladework_model::prelude::*;
use ladework_values::Address;

pub use self::label::{Label, LabelId};
use crate::order::{Order, OrderError, OrderId, OrderNumber, OrderStatus};

status! {
    /// How far a fulfilment has come. The order's stock is reserved while a label is being bought.
    pub enum Progress as FulfilmentStep {
        start Reserving;
        /// The stock is set aside.
        buy: Reserving => Buying { key: String, ship_to: Address },
        /// There is too little stock, or the order is no longer to be shipped.
        fall_short: Reserving => Failed { reason: String },
        /// The order has left under the label.
        ship: Buying => Shipped { label_id: LabelId },
        /// The label service has refused, in words that may quote the address.
        lack_label: Buying => Failed { #[personal] reason: String },
        /// The label cannot be used.
        void: Buying => Voiding { key, label_id: LabelId, reason: String },
        /// The label is void.
        wind_up: Voiding | VoidUnsure => Failed { reason },
        /// A label may have been bought, or not.
        doubt_purchase: Buying => PurchaseUnsure { key, ship_to, #[personal] trouble: String },
        /// The label may still be live.
        doubt_void: Voiding => VoidUnsure { key, label_id, reason, trouble: String },
        /// The service is asked again, under the same key.
        buy_again: PurchaseUnsure => Buying { key, ship_to },
        /// So it is for the void.
        void_again: VoidUnsure => Voiding { key, label_id, reason },
        /// Someone asks for the order to be fulfilled after all.
        restart: Failed => Reserving,
    }
}

/// What the steps come to, for those who wait for a fulfilment.
#[value]
pub enum FulfilmentStatus {
    /// Workers are at it.
    Running,
    /// The order has shipped.
    Shipped,
    /// Nothing is reserved, and no label is live. It can be tried again.
    Failed,
    /// The label service has not said what it did.
    Stuck,
}

/// The identity of a [`Fulfilment`], which has its order's number.
pub type FulfilmentId = Id<Fulfilment>;

/// The process that fulfils one order.
#[aggregate(key = OrderNumber)]
pub struct Fulfilment {
    id: Id<Fulfilment>,
    /// How far it has come.
    progress: State<Progress>,
    events: Events,
}

/// A fulfilment has taken a step.
#[event]
pub struct FulfilmentMoved {
    order_id: OrderId,
    status: FulfilmentStatus,
    step: FulfilmentStep,
    #[personal]
    reason: Option<String>,
}

/// A step that the table does not allow.
pub type Misstep = TransitionError<FulfilmentStep>;

impl Fulfilment {
    /// The id of an order's fulfilment.
    pub fn of(order: &OrderId) -> FulfilmentId {
        Id::new(order.key().clone())
    }

    /// A new one, which has yet to reserve its stock.
    pub fn begin(order: &OrderId) -> Self {
        Self { id: Self::of(order), progress: State::start(), events: Events::default() }
    }

    /// Where a label for this order must lead. Refuses an order that cannot be shipped.
    pub fn destination(order: &Order) -> Result<&Address, OrderError> {
        order
            .status()
            .transition_to(OrderStatus::Shipped)
            .map_err(|error| error.about(order.id()))?;
        order.ship_to().ok_or_else(|| OrderError::NoAddress(order.id().clone()))
    }

    /// Takes one of the table's transitions, and tells of it.
    pub fn step(
        &mut self,
        transition: impl FnOnce(&mut State<Progress>) -> Result<(), Misstep>,
    ) -> Result<(), Misstep> {
        transition(&mut self.progress).map_err(|error| error.about(&self.id))?;
        let (order_id, step) = (Id::new(self.id.key().clone()), self.progress.status());
        self.events.record(FulfilmentMoved::new(order_id, self.status(), step, self.reason()));
        Ok(())
    }

    /// Whether it is running, has ended one way or the other, or is stuck.
    pub fn status(&self) -> FulfilmentStatus {
        use FulfilmentStep as Step;
        match self.progress.status() {
            Step::Reserving | Step::Buying | Step::Voiding => FulfilmentStatus::Running,
            Step::Shipped => FulfilmentStatus::Shipped,
            Step::Failed => FulfilmentStatus::Failed,
            Step::PurchaseUnsure | Step::VoidUnsure => FulfilmentStatus::Stuck,
        }
    }

    /// Why it is stuck, or why the order is not being shipped.
    pub fn reason(&self) -> Option<String> {
        self.progress.trouble().or(self.progress.reason()).map(str::to_owned)
    }
}
