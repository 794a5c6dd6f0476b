use ladework_store::{Cell, Table, table};
use shop_domain::customer::Customer;

pub(crate) fn customers() -> Table<Customer> {
    table! {
        Customer in "customers" {
            id: key,
            email: column.unique(),
            email_verified_at: column,
            is_email_verified: derived(["email_verified_at"], |[at]| Ok(*at != Cell::Null)),
            name: embedded("name_"),
            phone: column,
            tax_id: encrypted,
            notifications: json.or_default(),
            addresses: json,
        }
    }
}
