use ladework_bus::prelude::*;
use ladework_values::{Address, EmailAddress, PersonName, PhoneNumber, Timestamp};
use shop_domain::customer::{Customer, CustomerId, NotificationSettings, TaxId};

use crate::Shop;

/// Looks up one customer.
#[query(reply = CustomerView)]
pub struct GetCustomer {
    /// The customer.
    customer_id: CustomerId,
}

/// A customer's profile.
#[dto(from = Customer)]
pub struct CustomerView {
    #[from(id)]
    customer_id: CustomerId,
    email: EmailAddress,
    is_email_verified: bool,
    email_verified_at: Option<Timestamp>,
    name: Option<PersonName>,
    phone: Option<PhoneNumber>,
    /// Redacted. It shows only whether there is one.
    tax_id: Option<TaxId>,
    notifications: NotificationSettings,
    addresses: Vec<Address>,
}

impl Answer<GetCustomer> for Shop {
    async fn answer(&self, query: &GetCustomer, view: &View) -> Outcome<CustomerView> {
        Ok(CustomerView::try_from(&view.load(query.customer_id()).await?)?)
    }
}
