//! Opening and keeping an account.

mod get_customer;
mod register_customer;
mod update_customer;
mod verify_email;

pub use get_customer::{CustomerView, GetCustomer};
pub use register_customer::RegisterCustomer;
pub use update_customer::UpdateCustomer;
pub use verify_email::VerifyEmail;
