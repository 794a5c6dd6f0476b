use ladework_model::status;

status! {
    /// Where an invoice stands.
    pub enum InvoiceStatus {
        start Draft;
        /// The buyer has it, and the payment term runs.
        send: Draft => Sent,
        /// It is settled, in time or late.
        pay: Sent | Overdue => Paid,
        /// The term has passed.
        mark_overdue: Sent => Overdue,
        /// It is withdrawn.
        void: Draft | Sent | Overdue => Void,
        /// The shop gives up on it.
        write_off: Overdue => WriteOff,
    }
}
