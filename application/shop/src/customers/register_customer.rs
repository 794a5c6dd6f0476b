use ladework_bus::prelude::*;
use ladework_values::{EmailAddress, PersonName, PhoneNumber};
use shop_domain::customer::{Customer, CustomerId, Profile, TaxId};

use crate::Shop;

/// Opens an account.
#[command(subject = customer_id)]
pub struct RegisterCustomer {
    /// The shop's own number for the customer.
    customer_id: CustomerId,
    /// Where the shop writes. No two customers have the same.
    email: EmailAddress,
    /// What they are called.
    name: Option<PersonName>,
    /// Where the shop calls.
    phone: Option<PhoneNumber>,
    /// Their number with the tax office. Keeping it needs an encryption key.
    tax_id: Option<TaxId>,
}

impl Handle<RegisterCustomer> for Shop {
    async fn handle(&self, command: &RegisterCustomer, work: &mut UnitOfWork) -> Outcome<()> {
        let profile = Profile {
            name: command.name().cloned(),
            phone: command.phone().cloned(),
            tax_id: command.tax_id().cloned(),
            ..Profile::new(command.email().clone())
        };
        work.add(Customer::register(command.customer_id().clone(), profile))
    }
}
