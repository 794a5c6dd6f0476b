use ladework_model::status;

status! {
    /// How far an order has come.
    pub enum OrderStatus {
        start Placed;
        /// The buyer has paid the total.
        pay: Placed => Paid,
        /// A carrier has the goods.
        ship: Paid => Shipped,
        /// The goods have arrived.
        deliver: Shipped => Delivered,
        /// The order is called off before it ships.
        cancel: Placed | Paid => Cancelled,
    }
}

impl OrderStatus {
    /// Whether the goods have left the warehouse.
    pub fn has_shipped(self) -> bool {
        matches!(self, Self::Shipped | Self::Delivered)
    }
}
