//! Small orders and values to test with.

use std::fmt::Debug;
use std::str::FromStr;

use ladework_model::{Aggregate, AnyEvent, Violations};
use ladework_values::{Address, Currency, Money, Quantity, Timestamp};
use shop_domain::order::{Cancellation, Charges, Order, OrderLine, Purchase, Shipment};

#[track_caller]
pub(crate) fn parse<T: FromStr<Err: Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

pub(crate) fn usd(amount: &str) -> Money {
    Money::parse(amount, Currency::USD).unwrap()
}

pub(crate) fn noon() -> Timestamp {
    parse("2025-03-10T12:00:00Z")
}

pub(crate) fn address(city: &str) -> Address {
    parse(&format!(r#"{{"line1": "1 Quay Street", "city": "{city}", "country": "IE"}}"#))
}

pub(crate) fn line(sku: &str, quantity: u32, price: &str, percent_off: &str) -> OrderLine {
    let quantity = Quantity::new(quantity).unwrap();
    OrderLine::new(parse(sku), None, quantity, usd(price), parse(percent_off)).unwrap()
}

pub(crate) fn charges(shipping_fee: &str, discount: &str, tax: &str) -> Charges {
    Charges::new(usd(shipping_fee), usd(discount), usd(tax), false).unwrap()
}

pub(crate) fn place(lines: Vec<OrderLine>, charges: Charges) -> Result<Order, Violations> {
    let ship_to = Some(address("Galway"));
    Order::place(parse("10248"), Purchase { ship_to, ..Purchase::new(lines, charges, noon()) })
}

pub(crate) fn shipment(shipped_at: Timestamp) -> Shipment {
    Shipment::new(parse("DHL"), None, shipped_at).unwrap()
}

pub(crate) fn placed() -> Order {
    place(vec![line("tea", 2, "4.50", "0")], charges("0", "0", "0")).unwrap()
}

pub(crate) fn paid(mut order: Order) -> Order {
    order.pay(noon(), None).unwrap();
    order
}

pub(crate) fn shipped(order: Order) -> Order {
    let mut order = paid(order);
    order.ship(shipment(noon())).unwrap();
    order
}

pub(crate) fn cancelled(mut order: Order) -> Order {
    order.cancel(Cancellation::new(noon(), None).unwrap()).unwrap();
    order
}

/// The names of the events since the last call.
pub(crate) fn events(aggregate: &mut impl Aggregate) -> Vec<&'static str> {
    aggregate.take_events().iter().map(AnyEvent::name).collect()
}

/// Each violation as its pointer and its code.
#[track_caller]
pub(crate) fn violations<T: Debug>(result: Result<T, Violations>) -> Vec<String> {
    let found = result.unwrap_err();
    found.iter().map(|each| format!("{} {}", each.pointer(), each.code())).collect()
}
