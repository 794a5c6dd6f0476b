//! What can still change about an order that is placed.

use ladework_values::{Address, Quantity};

use super::{Order, OrderError, OrderItemQuantityIncreased, OrderStatus, ShippingAddressChanged};
use crate::catalog::Sku;

impl Order {
    /// Adds to the first line that has this SKU. An order's contents are fixed once it is paid.
    pub fn increase_quantity(&mut self, sku: &Sku, by: Quantity) -> Result<(), OrderError> {
        if self.status() != OrderStatus::Placed {
            return Err(OrderError::ContentsFixed(self.id.clone(), self.status()));
        }
        let mut lines = self.lines.clone();
        let Some(line) = lines.iter_mut().find(|line| line.sku() == sku) else {
            return Err(OrderError::NoSuchLine(self.id.clone(), sku.clone()));
        };
        let too_large = |_| OrderError::TooLarge(self.id.clone());
        *line = line.increased(by).map_err(too_large)?;
        let quantity = line.quantity();
        self.total = self.charges.total_for(&lines).map_err(too_large)?;
        self.lines = lines;
        let (id, sku) = (self.id.clone(), sku.clone());
        self.events.record(OrderItemQuantityIncreased::new(id, sku, by, quantity, self.total));
        Ok(())
    }

    /// Sets or replaces the address, until the order ships.
    pub fn change_shipping_address(&mut self, ship_to: Address) -> Result<(), OrderError> {
        if !matches!(self.status(), OrderStatus::Placed | OrderStatus::Paid) {
            return Err(OrderError::AddressFixed(self.id.clone(), self.status()));
        }
        if self.ship_to.as_ref() != Some(&ship_to) {
            self.events.record(ShippingAddressChanged::new(self.id.clone(), ship_to.clone()));
            self.ship_to = Some(ship_to);
        }
        Ok(())
    }
}
