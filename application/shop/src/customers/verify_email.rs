use ladework_bus::prelude::*;
use ladework_values::{EmailAddress, Timestamp};
use shop_domain::customer::CustomerId;

use crate::Shop;

/// Records that a customer has proved their email address. Doing so again changes nothing.
#[command(subject = customer_id)]
pub struct VerifyEmail {
    /// The customer.
    customer_id: CustomerId,
    /// The address that was proved. Give it, and a link sent to an old address verifies no new one.
    email: Option<EmailAddress>,
    /// When. Now, if left out.
    #[input(default = now)]
    verified_at: Timestamp,
}

impl Handle<VerifyEmail> for Shop {
    async fn handle(&self, command: &VerifyEmail, work: &mut UnitOfWork) -> Outcome<()> {
        let customer = work.load(command.customer_id()).await?;
        if let Some(proved) = command.email().filter(|proved| *proved != customer.email()) {
            let detail = format!("{proved} is not the email address of customer {}", customer.id());
            return Err(Failure::rejected("other_email", detail));
        }
        customer.verify_email(command.verified_at());
        Ok(())
    }
}
