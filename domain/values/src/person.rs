//! What people are called, and how they are reached.

mod email;
mod name;
#[cfg(feature = "phone")]
mod phone;

pub use self::email::EmailAddress;
pub use self::name::PersonName;
#[cfg(feature = "phone")]
pub use self::phone::PhoneNumber;
