use ladework_model::prelude::*;
use ladework_values::{EmailAddress, Timestamp};

use super::CustomerId;

/// Someone has opened an account.
#[event]
pub struct CustomerRegistered {
    customer_id: CustomerId,
    email: EmailAddress,
}

/// A customer's profile has changed. The event log outlives a profile, so the details stay out.
#[event]
pub struct CustomerUpdated {
    customer_id: CustomerId,
    email: EmailAddress,
}

/// A customer has proved that the email address is theirs.
#[event]
pub struct EmailVerified {
    customer_id: CustomerId,
    email: EmailAddress,
    verified_at: Timestamp,
}
