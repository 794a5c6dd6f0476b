use ladework_bus::{Answer, Outcome, View, query};
use ladework_model::dto;
use ladework_values::{Address, EmailAddress, PersonName, PhoneNumber, Timestamp};
use shop_domain::customer::{CustomerId, NotificationSettings, TaxId};

use crate::Shop;

/// Looks up one customer.
#[query(reply = CustomerView)]
pub struct GetCustomer {
    /// The customer.
    customer_id: CustomerId,
}

/// A customer's profile.
#[dto]
pub struct CustomerView {
    customer_id: CustomerId,
    email: EmailAddress,
    is_email_verified: bool,
    #[copy]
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
        let customer = view.load(query.customer_id()).await?;
        let profile = customer.profile();
        Ok(CustomerView::builder()
            .customer_id(customer.id().clone())
            .email(profile.email)
            .is_email_verified(customer.is_email_verified())
            .maybe_email_verified_at(customer.email_verified_at())
            .maybe_name(profile.name)
            .maybe_phone(profile.phone)
            .maybe_tax_id(profile.tax_id)
            .notifications(profile.notifications)
            .addresses(profile.addresses)
            .build())
    }
}
