//! What holds for any order, whatever is done to it.

use ladework_model::Entity;
use ladework_model::testing::{any, check};
use ladework_values::{Address, Currency, Decimal, Discount, Money, Quantity, Timestamp};
use proptest::collection::vec;
use proptest::prelude::{Just, Strategy, prop_oneof};
use shop_domain::invoice::{Invoice, InvoiceStatus};
use shop_domain::order::{Cancellation, Charges, Order, OrderError, OrderLine, OrderStatus};

use crate::examples::{events, noon, parse, place, shipment, shipped};

fn cents(most: i64) -> impl Strategy<Value = Money> {
    (0..=most).prop_map(|cents| Money::from_minor(cents, Currency::USD).unwrap())
}

fn any_line() -> impl Strategy<Value = OrderLine> {
    (0..3_u8, 1..1000_u32, cents(100_000), 0..=10_000_i64).prop_map(|(sku, count, price, off)| {
        let off = Discount::new(Decimal::new(off, 2)).unwrap();
        let quantity = Quantity::new(count).unwrap();
        OrderLine::new(parse(&sku.to_string()), None, quantity, price, off).unwrap()
    })
}

fn any_order() -> impl Strategy<Value = Order> {
    let charges = (cents(5000), cents(5000), cents(5000), proptest::bool::ANY)
        .prop_map(|(fee, off, tax, included)| Charges::new(fee, off, tax, included).unwrap());
    (vec(any_line(), 1..6), charges)
        .prop_filter_map("the discount fits", |(lines, charges)| place(lines, charges).ok())
}

#[derive(Clone, Debug)]
enum Step {
    Increase(u8, Quantity),
    Readdress(Box<Address>),
    Pay,
    Ship(Timestamp),
    Deliver,
    Cancel,
}

impl Step {
    fn any() -> impl Strategy<Value = Self> {
        prop_oneof![
            2 => (0..4_u8, any()).prop_map(|(sku, by)| Self::Increase(sku, by)),
            1 => any().prop_map(|address| Self::Readdress(Box::new(address))),
            3 => Just(Self::Pay),
            3 => prop_oneof![Just(noon()), any()].prop_map(Self::Ship),
            2 => Just(Self::Deliver),
            1 => Just(Self::Cancel),
        ]
    }

    fn take(self, order: &mut Order) -> Result<(), OrderError> {
        match self {
            Self::Increase(sku, by) => order.increase_quantity(&parse(&sku.to_string()), by),
            Self::Readdress(address) => order.change_shipping_address(*address),
            Self::Pay => order.pay(noon(), None),
            Self::Ship(at) => order.ship(shipment(at)),
            Self::Deliver => order.deliver(noon()),
            Self::Cancel => order.cancel(Cancellation::new(noon(), None).unwrap()),
        }
    }
}

#[test]
fn a_total_agrees_with_plain_integer_arithmetic() {
    check(any_order(), |order| {
        let line = |line: &OrderLine| {
            let kept = 10_000
                - i64::try_from(line.discount_percent().get() * Decimal::ONE_HUNDRED).unwrap();
            (i64::from(line.quantity().get()) * line.unit_price().minor_units() * kept + 5000)
                / 10_000
        };
        let charges = order.charges();
        let tax = if charges.tax_included() { 0 } else { charges.tax().minor_units() };
        let expected = order.lines().iter().map(line).sum::<i64>()
            - charges.discount().minor_units()
            + charges.shipping_fee().minor_units()
            + tax;
        assert_eq!(order.total().minor_units(), expected);
    });
}

#[test]
fn a_step_changes_an_order_and_records_one_event_or_does_neither() {
    check((any_order(), vec(Step::any(), 0..12)), |(mut order, steps)| {
        events(&mut order);
        for step in steps {
            let before = order.clone();
            let refused = step.take(&mut order).is_err();
            assert!(!refused || order == before);
            assert_eq!(events(&mut order).len(), usize::from(order != before));
        }
    });
}

#[test]
fn whatever_is_done_to_an_order_it_can_be_loaded_again() {
    check((any_order(), vec(Step::any(), 0..12)), |(mut order, steps)| {
        for step in steps {
            let _ = step.take(&mut order);
            assert_eq!(Order::from_parts(order.clone().into_parts()).as_ref(), Ok(&order));
        }
    });
}

#[test]
fn a_paid_total_never_changes_and_only_what_is_paid_ships() {
    check((any_order(), vec(Step::any(), 0..12)), |(mut order, steps)| {
        for step in steps {
            let (status, total) = (order.status(), order.total());
            let _ = step.take(&mut order);
            assert!(status == OrderStatus::Placed || order.total() == total);
            if let Some(shipment) = order.shipment() {
                assert!(order.paid_at().is_some() && order.cancellation().is_none());
                assert!(shipment.shipped_at().date() >= order.placed_at().date());
            }
        }
    });
}

#[test]
fn every_shipped_order_can_be_invoiced_for_its_total() {
    check((any_order(), vec(any::<InvoiceStatus>(), 0..8)), |(order, statuses)| {
        let order = shipped(order);
        let mut invoice = Invoice::issue(&order, noon()).unwrap();
        for status in statuses {
            let before = invoice.clone();
            assert!(invoice.change_status(status, noon()).is_ok() || invoice == before);
        }
        assert_eq!(invoice.total(), order.total());
        assert_eq!(Invoice::from_parts(invoice.clone().into_parts()), Ok(invoice));
    });
}
