use ladework_model::status;
use ladework_values::Timestamp;

status! {
    /// Where an invoice stands.
    pub enum Standing as InvoiceStatus {
        start Draft;
        /// The buyer has it, and the payment term runs.
        send: Draft => Sent { due_at: Timestamp },
        /// It is settled, in time or late.
        pay: Sent | Overdue => Paid { due_at },
        /// The term has passed.
        mark_overdue: Sent => Overdue { due_at } if has_passed(due_at, now: Timestamp),
        /// It is withdrawn.
        void: Draft | Sent | Overdue => Void { due_at },
        /// The shop gives up on it.
        write_off: Overdue => WriteOff { due_at },
        state WriteOff as "written off";
    }
}

fn has_passed(due_at: &Timestamp, now: Timestamp) -> Result<(), String> {
    if *due_at < now { Ok(()) } else { Err(format!("it is not due until {due_at}")) }
}
