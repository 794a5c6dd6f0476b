//! Every mapping gives back what it was given. Aggregates are made from generated values through
//! their own methods, and saved along the way, so updates are covered as well as inserts.

use ladework_model::testing::any;
use ladework_model::{Data, Status};
use ladework_store::testing::{Scratch, check_round_trip};
use ladework_values::{Currency, Money, Quantity, Timestamp};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use shop_domain::catalog::{CURRENCY, Category, Listing, Product};
use shop_domain::customer::{Customer, Profile};
use shop_domain::invoice::{Invoice, InvoiceStatus};
use shop_domain::order::{Charges, Order, OrderLine, OrderStatus, Purchase, Shipment};
use shop_domain::warehouse::Warehouse;

use crate::stored_shop::StoredShop;

ladework_store::on_both_engines! {
    orders_round_trip_in_every_status,
    invoices_round_trip_in_every_status,
    customers_round_trip,
    products_and_categories_round_trip,
    warehouses_round_trip,
}

const CASES: usize = 48;

struct Generator(TestRunner);

impl Generator {
    fn seeded() -> Self {
        Self(TestRunner::deterministic())
    }

    fn pick<S: Strategy>(&mut self, strategy: S) -> S::Value {
        strategy.new_tree(&mut self.0).unwrap().current()
    }

    fn any<T: Data>(&mut self) -> T {
        self.pick(any::<T>())
    }

    /// Small enough that an order of them can be added up.
    fn money(&mut self, currency: Currency) -> Money {
        Money::from_minor(self.any::<u32>().into(), currency).unwrap()
    }

    fn line(&mut self, currency: Currency) -> OrderLine {
        let quantity = Quantity::new(self.pick(1..1000_u32)).unwrap();
        let line = self.any::<OrderLine>().with_unit_price(self.money(currency)).unwrap();
        line.with_quantity(quantity).unwrap()
    }

    fn purchase(&mut self) -> Purchase {
        let currency = self.any();
        let (shipping_fee, tax) = (self.money(currency), self.money(currency));
        let discount = Money::from_minor(self.pick(0..=shipping_fee.minor_units()), currency);
        let lines = (0..self.pick(1..5)).map(|_| self.line(currency)).collect();
        let charges = Charges::new(shipping_fee, discount.unwrap(), tax, self.any()).unwrap();
        Purchase {
            customer_id: self.any(),
            email: self.any(),
            ship_to: self.any(),
            coupon_code: self.any(),
            ..Purchase::new(lines, charges, self.any())
        }
    }

    /// Does something that the order's status allows, or nothing if its life is over.
    fn advance(&mut self, order: &mut Order) {
        let sku = order.lines()[0].sku().clone();
        match (order.status(), self.pick(0..6)) {
            (OrderStatus::Placed, 0) => order.increase_quantity(&sku, Quantity::default()),
            (OrderStatus::Placed | OrderStatus::Paid, 1) => order.cancel(self.any()),
            (OrderStatus::Placed, _) => order.pay(self.any(), self.any()),
            (OrderStatus::Paid, _) => return self.ship(order),
            (OrderStatus::Shipped, _) => order.deliver(self.any()),
            _ => Ok(()),
        }
        .unwrap();
    }

    fn ship(&mut self, order: &mut Order) {
        let at = self.any::<Timestamp>().max(order.placed_at());
        order.change_shipping_address(self.any()).unwrap();
        order.ship(self.any::<Shipment>().with_shipped_at(at).unwrap()).unwrap();
    }

    fn profile(&mut self) -> Profile {
        Profile {
            email: self.any(),
            name: self.any(),
            phone: self.any(),
            tax_id: self.any(),
            notifications: self.any(),
            addresses: self.any(),
        }
    }

    fn listing(&mut self) -> Listing {
        let price = Money::from_minor(self.any::<Money>().minor_units(), CURRENCY).unwrap();
        let offer = Some(self.money(CURRENCY)).filter(|it| it.minor_units() < price.minor_units());
        Listing {
            title: self.any(),
            price,
            discount_price: offer.filter(|_| self.any()),
            weight: self.any(),
            storage_temperature: self.any(),
            categories: self.any(),
        }
    }
}

/// Generated ids and email addresses repeat, so each case starts without the rows of the last.
async fn empty(shop: &StoredShop, table: &str) {
    shop.database.execute(&format!("DELETE FROM {table}"), &[]).await.unwrap();
}

async fn orders_round_trip_in_every_status(scratch: Scratch) {
    let (shop, mut generate) = (StoredShop::on(&scratch).await, Generator::seeded());
    let mut seen = Vec::new();
    for _ in 0..CASES {
        let mut order = Order::place(generate.any(), generate.purchase()).unwrap();
        for steps in [0, 1, generate.pick(1..4)] {
            (0..steps).for_each(|_| generate.advance(&mut order));
            check_round_trip(&shop.database, &order).await;
            seen.push(order.status());
        }
        empty(&shop, "orders").await;
    }
    assert!(OrderStatus::STATES.iter().all(|status| seen.contains(status)));
}

async fn invoices_round_trip_in_every_status(scratch: Scratch) {
    let (shop, mut generate) = (StoredShop::on(&scratch).await, Generator::seeded());
    let mut seen = Vec::new();
    for _ in 0..CASES {
        let mut order = Order::place(generate.any(), generate.purchase()).unwrap();
        order.pay(generate.any(), None).unwrap();
        generate.ship(&mut order);
        let mut invoice = Invoice::issue(&order, generate.any()).unwrap();
        loop {
            check_round_trip(&shop.database, &invoice).await;
            let status = invoice.status();
            seen.push(status);
            let next = InvoiceStatus::STATES.iter().filter(|to| status.transition_to(**to).is_ok());
            let next: Vec<_> = next.copied().collect();
            if next.is_empty() {
                break;
            }
            let to = next[generate.pick(0..next.len())];
            let sent_at = generate.any::<Timestamp>().min("9000-01-01T00:00:00Z".parse().unwrap());
            let at = if to == InvoiceStatus::Sent { sent_at } else { Timestamp::MAX };
            invoice.change_status(to, at).unwrap();
        }
        empty(&shop, "invoices").await;
    }
    assert!(InvoiceStatus::STATES.iter().all(|status| seen.contains(status)));
}

async fn customers_round_trip(scratch: Scratch) {
    let (shop, mut generate) = (StoredShop::on(&scratch).await, Generator::seeded());
    for _ in 0..CASES {
        let mut customer = Customer::register(generate.any(), generate.profile());
        check_round_trip(&shop.database, &customer).await;
        customer.verify_email(generate.any());
        check_round_trip(&shop.database, &customer).await;
        customer.update(generate.profile());
        check_round_trip(&shop.database, &customer).await;
        empty(&shop, "customers").await;
    }
}

async fn products_and_categories_round_trip(scratch: Scratch) {
    let (shop, mut generate) = (StoredShop::on(&scratch).await, Generator::seeded());
    for _ in 0..CASES {
        check_round_trip(&shop.database, &Category::add(generate.any(), generate.any())).await;
        let mut product = Product::add(generate.any(), generate.listing()).unwrap();
        check_round_trip(&shop.database, &product).await;
        product.revise(generate.listing()).unwrap();
        check_round_trip(&shop.database, &product).await;
    }
}

async fn warehouses_round_trip(scratch: Scratch) {
    let (shop, mut generate) = (StoredShop::on(&scratch).await, Generator::seeded());
    for _ in 0..CASES {
        let warehouse = Warehouse::add(generate.any(), generate.any(), generate.any());
        check_round_trip(&shop.database, &warehouse).await;
    }
}
