//! How many of each item the shop has, and how many of those are spoken for.

use std::collections::BTreeMap;

use ladework_model::prelude::*;
use ladework_values::Quantity;

use crate::catalog::Sku;
use crate::order::Order;

/// The identity of a [`Stock`].
pub type StockId = Id<Stock>;

/// The units of one item. It need not be a product in the catalog.
#[aggregate(key = Sku)]
pub struct Stock {
    id: Id<Stock>,
    /// Free for the next order.
    #[rule(range = ..=Stock::MOST)]
    available: u64,
    /// Set aside for orders that are being fulfilled.
    reserved: u64,
    events: Events,
}

/// Units of an item have come in.
#[event]
pub struct StockAdded {
    sku: Sku,
    quantity: Quantity,
}

/// Why a stock refused a change.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StockError {
    /// Too few are available.
    #[error("{sku} is short of stock: {wanted} wanted, {available} available")]
    Short {
        /// The item.
        sku: Sku,
        /// How many the order has.
        wanted: u64,
        /// How many are free.
        available: u64,
    },
    /// Too few are reserved.
    #[error("{0} has fewer than {1} reserved")]
    NotReserved(Sku, u64),
}

impl Reject for StockError {
    fn code(&self) -> &'static str {
        match self {
            Self::Short { .. } => "short_stock",
            Self::NotReserved(..) => "not_reserved",
        }
    }
}

impl Stock {
    /// The most units that can be available. JavaScript still counts exactly to here.
    pub const MOST: u64 = 1_000_000_000_000_000;

    /// An item of which there is none yet.
    pub fn empty(id: StockId) -> Self {
        Self { id, available: 0, reserved: 0, events: Events::default() }
    }

    /// The items of an order, each once, and how many of each it takes.
    pub fn needed_for(order: &Order) -> (Vec<StockId>, Vec<u64>) {
        let mut needed = BTreeMap::<_, u64>::new();
        for line in order.lines() {
            *needed.entry(line.sku()).or_default() += u64::from(line.quantity().get());
        }
        needed.into_iter().map(|(sku, units)| (Id::new(sku.clone()), units)).unzip()
    }

    /// Takes in a delivery.
    pub fn add(&mut self, quantity: Quantity) {
        self.available += u64::from(quantity.get());
        self.events.record(StockAdded::new(self.id.key().clone(), quantity));
    }

    /// Sets units aside.
    pub fn reserve(&mut self, units: u64) -> Result<(), StockError> {
        let (sku, available) = (self.id.key().clone(), self.available);
        let left = available.checked_sub(units);
        self.available = left.ok_or(StockError::Short { sku, wanted: units, available })?;
        self.reserved += units;
        Ok(())
    }

    /// Makes reserved units available again.
    pub fn release(&mut self, units: u64) -> Result<(), StockError> {
        self.use_up(units)?;
        self.available += units;
        Ok(())
    }

    /// Lets reserved units leave the shop.
    pub fn use_up(&mut self, units: u64) -> Result<(), StockError> {
        let left = self.reserved.checked_sub(units);
        self.reserved =
            left.ok_or_else(|| StockError::NotReserved(self.id.key().clone(), units))?;
        Ok(())
    }
}
