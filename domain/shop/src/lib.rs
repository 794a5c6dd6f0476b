//! The shop's rules: orders, stock, fulfilments, invoices, customers, products and warehouses.
//!
//! Nothing here reads a clock, a file or a database. An aggregate changes only through its
//! methods, and a method that refuses leaves it as it was.
//!
//! ```
//! use ladework_values::{Currency, Quantity};
//! use shop_domain::order::{Cancellation, Charges, Order, OrderLine, Purchase, Shipment};
//!
//! let now = "2025-03-10T09:00:00Z".parse()?;
//! let teapots = OrderLine::builder()
//!     .sku("teapot".parse()?)
//!     .quantity(Quantity::new(2)?)
//!     .unit_price("19.50 EUR".parse()?)
//!     .build()?;
//! let purchase = Purchase::new(vec![teapots], Charges::none(Currency::EUR)?, now);
//! let mut order = Order::place("1001".parse()?, purchase)?;
//! assert_eq!(order.total().to_string(), "39.00 EUR");
//!
//! order.cancel(Cancellation::new(now, None)?)?;
//! let refusal = order.ship(Shipment::new("DHL".parse()?, None, now)?).unwrap_err();
//! assert_eq!(
//!     refusal.to_string(),
//!     "order 1001 is cancelled and cannot be shipped; only a paid order can"
//! );
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod catalog;
pub mod customer;
pub mod fulfilment;
pub mod invoice;
pub mod order;
pub mod stock;
pub mod warehouse;
