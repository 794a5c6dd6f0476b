//! Where each field of each aggregate is kept.

pub(crate) mod catalog;
pub(crate) mod customers;
pub(crate) mod invoices;
pub(crate) mod orders;
pub(crate) mod warehouses;
