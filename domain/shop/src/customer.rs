//! A registered buyer.

mod events;
mod notifications;

use ladework_model::prelude::*;
use ladework_values::{Address, EmailAddress, PersonName, PhoneNumber, Timestamp};

pub use self::events::{CustomerRegistered, CustomerUpdated, EmailVerified};
pub use self::notifications::NotificationSettings;

/// The shop's own number for a customer, such as `VINET` or `c-1042`.
#[value(normalize(trim), chars = 1..=64, ordered, example = "c-1042")]
pub struct CustomerNumber(String);

/// A number with a tax office. It is a secret: redacted in output and encrypted at rest.
#[value(secret, personal, normalize(trim, uppercase), chars = 1..=64)]
pub struct TaxId(String);

/// The identity of a [`Customer`].
pub type CustomerId = Id<Customer>;

/// Someone who has an account with the shop.
#[aggregate(key = CustomerNumber, check = Self::knows_when_verified)]
pub struct Customer {
    id: Id<Customer>,
    /// Where the shop writes. No two customers have the same.
    email: EmailAddress,
    /// When they proved that the address is theirs.
    email_verified_at: Option<Timestamp>,
    /// Whether they have.
    is_email_verified: bool,
    /// What they are called.
    name: Option<PersonName>,
    /// Where the shop calls.
    phone: Option<PhoneNumber>,
    /// Their number with the tax office.
    tax_id: Option<TaxId>,
    /// What they want to hear about, and when.
    notifications: NotificationSettings,
    /// The addresses that they have saved, in their order.
    #[personal]
    addresses: Vec<Address>,
    events: Events,
}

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

impl Customer {
    /// Opens an account. Its email address is not verified yet.
    pub fn register(id: CustomerId, profile: Profile) -> Self {
        let Profile { email, name, phone, tax_id, notifications, addresses } = profile;
        let mut events = Events::default();
        events.record(CustomerRegistered::new(id.clone(), email.clone()));
        Self {
            id,
            email,
            email_verified_at: None,
            is_email_verified: false,
            name,
            phone,
            tax_id,
            notifications,
            addresses,
            events,
        }
    }

    /// A copy of everything that the customer can change, to edit and give to [`Self::update`].
    pub fn profile(&self) -> Profile {
        Profile {
            email: self.email.clone(),
            name: self.name.clone(),
            phone: self.phone.clone(),
            tax_id: self.tax_id.clone(),
            notifications: self.notifications.clone(),
            addresses: self.addresses.clone(),
        }
    }

    /// Replaces the profile. A new email address has to be verified again.
    pub fn update(&mut self, profile: Profile) {
        if profile == self.profile() {
            return;
        }
        if profile.email != self.email {
            (self.email_verified_at, self.is_email_verified) = (None, false);
        }
        Profile {
            email: self.email,
            name: self.name,
            phone: self.phone,
            tax_id: self.tax_id,
            notifications: self.notifications,
            addresses: self.addresses,
        } = profile;
        self.events.record(CustomerUpdated::new(self.id.clone(), self.email.clone()));
    }

    /// Records that the email address is theirs. Following the link twice changes nothing.
    pub fn verify_email(&mut self, at: Timestamp) {
        if !self.is_email_verified {
            (self.email_verified_at, self.is_email_verified) = (Some(at), true);
            self.events.record(EmailVerified::new(self.id.clone(), self.email.clone(), at));
        }
    }

    fn knows_when_verified(&self) -> Result<(), Violation> {
        if self.is_email_verified == self.email_verified_at.is_some() {
            return Ok(());
        }
        let message = "must be set exactly when the email address is verified";
        Err(Violation::new("contradicts_verification", message).at("/email_verified_at"))
    }
}
