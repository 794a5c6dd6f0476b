//! Where each aggregate is kept. A field that a table does not list has columns of its own name.

use ladework_store::cast::{column, state};
use ladework_store::{Cell, Schema, Table, table};
use ladework_values::EmailAddress;
use shop_application::catalog::ProductList;
use shop_application::fulfilment::FulfilmentList;
use shop_application::orders::OrderList;
use shop_domain::catalog::{CURRENCY, Category, Product};
use shop_domain::customer::Customer;
use shop_domain::fulfilment::Fulfilment;
use shop_domain::invoice::Invoice;
use shop_domain::order::Order;
use shop_domain::stock::Stock;
use shop_domain::warehouse::Warehouse;

/// The shop's migrations and table mappings.
///
/// To change a table, change its aggregate and run `shop migration new NAME`.
pub fn schema() -> Schema {
    Schema::new("shop")
        .migrations(include!("../migrations/list.rs"))
        .table(orders().list::<OrderList>())
        .table(table! { Stock in "stocks" { id: key("sku"), .. } })
        .table(fulfilments().list::<FulfilmentList>())
        .table(invoices())
        .table(customers())
        .table(table! { Category in "categories" { id: key, .. } })
        .table(products().list::<ProductList>())
        .table(table! { Warehouse in "warehouses" { id: key, location: embedded(""), .. } })
        // For orders that were brought over with SQL, from a system that took any text.
        .repair::<Order>("forget-bad-emails", |order| {
            if order["email"].as_str().is_some_and(|text| EmailAddress::new(text).is_err()) {
                order["email"].take();
            }
            Ok(())
        })
}

fn orders() -> Table<Order> {
    table! {
        Order in "orders" {
            id: key,
            status: column.guarded(),
            payment: tagged("payment_method", "payment_details"),
            cancellation: embedded("cancellation_").rename("cancellation_at", "cancelled_at"),
            lines: children("order_lines"),
            charges: embedded(""),
            ..
        }
    }
}

fn fulfilments() -> Table<Fulfilment> {
    table! { Fulfilment in "fulfilments" { id: key, progress: state("step"), .. } }
}

fn invoices() -> Table<Invoice> {
    table! {
        Invoice in "invoices" {
            id: key,
            status: column.guarded(),
            lines: children("invoice_lines"),
            ..
        }
    }
}

fn customers() -> Table<Customer> {
    table! {
        Customer in "customers" {
            id: key,
            email: column.unique(),
            is_email_verified: derived(["email_verified_at"], |[at]| Ok(*at != Cell::Null)),
            tax_id: encrypted,
            notifications: json.or_default(),
            ..
        }
    }
}

fn products() -> Table<Product> {
    let products = table! {
        Product in "products" {
            id: key("sku"),
            price: column.fixed("currency", &CURRENCY),
            discount_price: column.fixed("currency", &CURRENCY),
            categories: references("product_categories").key("sku"),
            ..
        }
    };
    products
        .write_only(column("selling_price").fixed("currency", &CURRENCY), Product::selling_price)
}
