use ladework_bus::prelude::*;
use ladework_values::{Address, EmailAddress, PersonName, PhoneNumber};
use shop_domain::customer::{CustomerId, NotificationSettings, Profile, TaxId};

use crate::Shop;

/// Changes a customer's profile. A field that is left out is kept, and null clears it.
#[command(subject = customer_id, check = Self::keeps_an_email)]
pub struct UpdateCustomer {
    /// The customer.
    customer_id: CustomerId,
    /// A new address, which has to be verified again. It cannot be cleared.
    email: Patch<EmailAddress>,
    /// What they are called.
    name: Patch<PersonName>,
    /// Where the shop calls.
    phone: Patch<PhoneNumber>,
    /// Their number with the tax office. Keeping it needs an encryption key.
    tax_id: Patch<TaxId>,
    /// All of their notification settings. Null restores the defaults.
    notifications: Patch<NotificationSettings>,
    /// All of their saved addresses.
    #[rule(items = 0..=100)]
    addresses: Patch<Vec<Address>>,
}

impl Handle<UpdateCustomer> for Shop {
    async fn handle(&self, command: &UpdateCustomer, work: &mut UnitOfWork) -> Outcome<()> {
        let customer = work.load(command.customer_id()).await?;
        customer.update(command.applied_to(customer.profile()));
        Ok(())
    }
}

impl UpdateCustomer {
    fn applied_to(&self, mut profile: Profile) -> Profile {
        if let Patch::Present(email) = self.email() {
            profile.email = email.clone();
        }
        self.name().map(Clone::clone).apply_to(&mut profile.name);
        self.phone().map(Clone::clone).apply_to(&mut profile.phone);
        self.tax_id().map(Clone::clone).apply_to(&mut profile.tax_id);
        if let Some(settings) = self.notifications().into_option() {
            profile.notifications = settings.cloned().unwrap_or_default();
        }
        if let Some(addresses) = self.addresses().into_option() {
            profile.addresses = addresses.cloned().unwrap_or_default();
        }
        profile
    }

    fn keeps_an_email(&self) -> Result<(), Violation> {
        if self.email().is_null() {
            return Err(Violation::new("required", "cannot be cleared, only replaced").at("/email"));
        }
        Ok(())
    }
}
