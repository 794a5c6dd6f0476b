//! Every value round-trips, normalises once, hashes as it compares and agrees with its schema.

use ladework_model::testing::{check_dto_laws, check_laws, drive_status};
use shop_domain::{catalog, customer, invoice, order, warehouse};

#[test]
fn the_values_of_an_order_obey_the_laws() {
    check_laws::<order::OrderNumber>();
    check_laws::<order::ItemName>();
    check_laws::<order::OrderLine>();
    check_laws::<order::Charges>();
    check_laws::<order::CouponCode>();
    check_laws::<order::Last4>();
    check_laws::<order::PaymentReference>();
    check_laws::<order::Payment>();
    check_laws::<order::Shipment>();
    check_laws::<order::CancellationReason>();
    check_laws::<order::Cancellation>();
}

#[test]
fn the_values_of_an_invoice_obey_the_laws() {
    check_laws::<invoice::Label>();
    check_laws::<invoice::InvoiceLine>();
}

#[test]
fn the_values_of_a_customer_obey_the_laws() {
    check_laws::<customer::CustomerNumber>();
    check_laws::<customer::TaxId>();
    check_laws::<customer::NotificationSettings>();
}

#[test]
fn the_values_of_the_catalog_and_the_warehouses_obey_the_laws() {
    check_laws::<catalog::Sku>();
    check_laws::<catalog::Slug>();
    check_laws::<catalog::CategoryName>();
    check_laws::<warehouse::WarehouseCode>();
    check_laws::<warehouse::WarehouseName>();
}

#[test]
fn a_status_moves_only_along_its_table() {
    check_laws::<order::OrderStatus>();
    check_laws::<invoice::InvoiceStatus>();
    drive_status::<order::OrderStatus>();
    drive_status::<invoice::InvoiceStatus>();
}

#[test]
fn every_event_can_be_read_back_from_the_log() {
    check_dto_laws::<order::OrderPlaced>();
    check_dto_laws::<order::OrderItemQuantityIncreased>();
    check_dto_laws::<order::ShippingAddressChanged>();
    check_dto_laws::<order::OrderPaid>();
    check_dto_laws::<order::OrderShipped>();
    check_dto_laws::<order::OrderDelivered>();
    check_dto_laws::<order::OrderCancelled>();
    check_dto_laws::<invoice::InvoiceIssued>();
    check_dto_laws::<invoice::InvoiceStatusChanged>();
    check_dto_laws::<customer::CustomerRegistered>();
    check_dto_laws::<customer::CustomerUpdated>();
    check_dto_laws::<customer::EmailVerified>();
    check_dto_laws::<catalog::CategoryAdded>();
    check_dto_laws::<catalog::ProductAdded>();
    check_dto_laws::<catalog::ProductRepriced>();
    check_dto_laws::<warehouse::WarehouseAdded>();
}
