use std::fmt;

use ladework_bus::Registry;
use shop_domain::invoice::{self, InvoiceStatus};
use shop_domain::order::{self, OrderStatus};
use shop_domain::{catalog as product, customer, warehouse};

use crate::{ReadModel, catalog, customers, invoices, orders, warehouses};

/// What the shop's handlers depend on.
pub struct Shop {
    pub(crate) read_model: Box<dyn ReadModel>,
}

impl Shop {
    /// A shop that searches and counts with `read_model`.
    pub fn new(read_model: impl ReadModel) -> Self {
        Self { read_model: Box::new(read_model) }
    }

    /// Everything that the shop does, with the usual middleware.
    pub fn registry() -> Registry<Self> {
        Registry::standard()
            // Orders
            .command::<orders::PlaceOrder>()
            .command::<orders::IncreaseOrderItemQuantity>()
            .command::<orders::ChangeShippingAddress>()
            .command::<orders::PayOrder>()
            .command::<orders::ShipOrder>()
            .command::<orders::DeliverOrder>()
            .command::<orders::CancelOrder>()
            .command::<orders::ImportOrder>()
            .query::<orders::GetOrder>()
            .query::<orders::GetOrderHistory>()
            .query::<orders::ListOrders>()
            .query::<orders::OrderSummary>()
            .event::<order::OrderPlaced>()
            .event::<order::OrderItemQuantityIncreased>()
            .event::<order::ShippingAddressChanged>()
            .event::<order::OrderPaid>()
            .event::<order::OrderShipped>()
            .event::<order::OrderDelivered>()
            .event::<order::OrderCancelled>()
            .status::<OrderStatus>()
            // Invoices
            .command::<invoices::IssueInvoice>()
            .command::<invoices::ChangeInvoiceStatus>()
            .command::<invoices::ReviewUnpaidInvoices>()
            .command::<invoices::MarkInvoiceOverdue>()
            .query::<invoices::GetInvoice>()
            .event::<invoice::InvoiceIssued>()
            .event::<invoice::InvoiceStatusChanged>()
            .status::<InvoiceStatus>()
            .subscribe(invoices::invoice_shipped_order)
            .schedule("overdue-invoices", "0 3 * * *", invoices::ReviewUnpaidInvoices::new(None))
            // Customers
            .command::<customers::RegisterCustomer>()
            .command::<customers::UpdateCustomer>()
            .command::<customers::VerifyEmail>()
            .query::<customers::GetCustomer>()
            .event::<customer::CustomerRegistered>()
            .event::<customer::CustomerUpdated>()
            .event::<customer::EmailVerified>()
            // The catalog
            .command::<catalog::AddCategory>()
            .command::<catalog::AddProduct>()
            .command::<catalog::UpdateProduct>()
            .query::<catalog::GetProduct>()
            .query::<catalog::ListProducts>()
            .event::<product::CategoryAdded>()
            .event::<product::ProductAdded>()
            .event::<product::ProductRepriced>()
            // Warehouses
            .command::<warehouses::AddWarehouse>()
            .query::<warehouses::NearestWarehouse>()
            .event::<warehouse::WarehouseAdded>()
    }
}

impl fmt::Debug for Shop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shop").finish_non_exhaustive()
    }
}
