use ladework_model::value;
use ladework_values::{Address, EmailAddress, PersonName, PhoneNumber};

use super::NotificationSettings;

/// A number with a tax office. It is a secret: redacted in output and encrypted at rest.
#[value(secret, normalize(trim, uppercase), chars = 1..=64)]
pub struct TaxId(String);

/// What customers say about themselves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    /// Where the shop writes.
    pub email: EmailAddress,
    /// What they are called.
    pub name: Option<PersonName>,
    /// Where the shop calls.
    pub phone: Option<PhoneNumber>,
    /// Their number with the tax office.
    pub tax_id: Option<TaxId>,
    /// What they want to hear about, and when.
    pub notifications: NotificationSettings,
    /// The addresses that they have saved.
    pub addresses: Vec<Address>,
}

impl Profile {
    /// An email address, the usual notifications, and nothing else.
    pub fn new(email: EmailAddress) -> Self {
        let notifications = NotificationSettings::default();
        Self { email, name: None, phone: None, tax_id: None, notifications, addresses: Vec::new() }
    }
}
