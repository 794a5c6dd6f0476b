use ladework_store::{Table, table};
use shop_domain::invoice::Invoice;

pub(crate) fn invoices() -> Table<Invoice> {
    table! {
        Invoice in "invoices" {
            id: key,
            status: column.guarded(),
            lines: children("invoice_lines"),
            discount: embedded("discount_"),
            total: embedded("total_"),
            issued_at: column,
            due_at: column,
        }
    }
}
