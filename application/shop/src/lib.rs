//! The shop's use cases. Each file holds one command or query, with its handler.
//!
//! [`Shop`] is the context that the handlers are implemented on, and each subject's module lists
//! its own. A new use case costs one file and a mention there. The bus, the queue, the command line
//! and the HTTP API then all have it.
//!
//! ```
//! use ladework_bus::{Command, Subject};
//! use shop_application::orders::ShipOrder;
//!
//! let json = r#"{"order_id": "10248", "carrier": "fed ex", "shipped_at": "2025-03-10T09:00:00Z"}"#;
//! let command: ShipOrder = serde_json::from_str(json)?;
//! assert_eq!(command.carrier().name(), "FedEx");
//! assert_eq!(command.subject(), Some(Subject::from("order:10248")));
//! # Ok::<(), serde_json::Error>(())
//! ```

pub mod catalog;
pub mod customers;
pub mod fulfilment;
pub mod invoices;
pub mod orders;
mod page;
pub mod read_model;
mod shop;
pub mod stock;
pub mod warehouses;

use ladework_bus::Registry;
pub use page::PageSize;
pub use read_model::ReadModel;
pub use shop::Shop;

impl Shop {
    /// Everything that the shop does, with the usual middleware.
    pub fn registry() -> Registry<Self> {
        let subjects = [
            orders::register,
            stock::register,
            fulfilment::register,
            invoices::register,
            customers::register,
            catalog::register,
            warehouses::register,
        ];
        subjects.iter().fold(Registry::standard(), |registry, register| register(registry))
    }
}
