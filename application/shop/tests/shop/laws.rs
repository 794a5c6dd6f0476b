//! Every command survives the queue, and agrees with its schema.

use ladework_model::testing::{check_dto_laws, check_laws};
use shop_application::{PageSize, catalog, customers, invoices, orders, warehouses};

#[test]
fn a_page_size_obeys_the_laws() {
    check_laws::<PageSize>();
}

#[test]
fn the_order_commands_obey_the_laws() {
    check_dto_laws::<orders::PlaceOrder>();
    check_dto_laws::<orders::IncreaseOrderItemQuantity>();
    check_dto_laws::<orders::ChangeShippingAddress>();
    check_dto_laws::<orders::PayOrder>();
    check_dto_laws::<orders::ShipOrder>();
    check_dto_laws::<orders::DeliverOrder>();
    check_dto_laws::<orders::CancelOrder>();
    check_dto_laws::<orders::ImportOrder>();
}

#[test]
fn the_other_commands_obey_the_laws() {
    check_dto_laws::<invoices::IssueInvoice>();
    check_dto_laws::<invoices::ChangeInvoiceStatus>();
    check_dto_laws::<invoices::ReviewUnpaidInvoices>();
    check_dto_laws::<invoices::MarkInvoiceOverdue>();
    check_dto_laws::<customers::RegisterCustomer>();
    check_dto_laws::<customers::UpdateCustomer>();
    check_dto_laws::<customers::VerifyEmail>();
    check_dto_laws::<catalog::AddCategory>();
    check_dto_laws::<catalog::AddProduct>();
    check_dto_laws::<catalog::UpdateProduct>();
    check_dto_laws::<warehouses::AddWarehouse>();
}

#[test]
fn every_message_is_registered() {
    ladework_bus::testing::check_registry(shop_application::Shop::registry());
}
