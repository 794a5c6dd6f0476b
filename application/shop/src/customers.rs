//! Opening, keeping and erasing an account.

mod erase_customer;
mod get_customer;
mod register_customer;
mod update_customer;
mod verify_email;

use ladework_bus::Registry;

pub use self::erase_customer::{EraseCustomer, ErasedCustomer};
pub use self::get_customer::{CustomerView, GetCustomer};
pub use self::register_customer::RegisterCustomer;
pub use self::update_customer::UpdateCustomer;
pub use self::verify_email::VerifyEmail;
use crate::Shop;

pub(crate) fn register(registry: Registry<Shop>) -> Registry<Shop> {
    registry
        .command::<RegisterCustomer>()
        .command::<UpdateCustomer>()
        .command::<VerifyEmail>()
        .command::<EraseCustomer>()
        .query::<GetCustomer>()
}
