use ladework_model::{Entity, Reject};
use ladework_values::Quantity;
use shop_domain::order::{
    Cancellation, Order, OrderLine, OrderParts, OrderStatus, Purchase, Shipment,
};

use crate::examples::{
    address, cancelled, charges, events, line, noon, paid, parse, place, placed, shipment, shipped,
    usd, violations,
};

#[test]
fn an_order_records_each_step_of_its_life() {
    let mut order = shipped(placed());
    order.deliver(noon()).unwrap();
    assert_eq!(order.status(), OrderStatus::Delivered);
    assert_eq!(events(&mut order), ["OrderPlaced", "OrderPaid", "OrderShipped", "OrderDelivered"]);
}

#[test]
fn only_a_paid_order_can_be_shipped() {
    let orders = [placed(), cancelled(paid(placed())), shipped(placed())];
    for (mut order, status) in orders.into_iter().zip(["placed", "cancelled", "shipped"]) {
        let refusal = order.ship(shipment(noon())).unwrap_err();
        assert_eq!(refusal.code(), "illegal_transition");
        let reason = refusal.to_string();
        assert!(reason.starts_with(&format!("order 10248 is {status} and cannot be shipped")));
        assert!(reason.contains("only a paid order can"), "{reason}");
    }
}

#[test]
fn a_shipped_order_cannot_be_cancelled() {
    let refusal = shipped(placed()).cancel(Cancellation::new(noon(), None).unwrap()).unwrap_err();
    assert!(refusal.to_string().contains("only a placed or paid order can"));
}

#[test]
fn an_order_ships_only_once_it_has_an_address() {
    let purchase = Purchase::new(vec![line("tea", 1, "1", "0")], charges("0", "0", "0"), noon());
    let mut order = paid(Order::place(parse("7"), purchase).unwrap());
    assert_eq!(order.ship(shipment(noon())).unwrap_err().code(), "no_address");
    order.change_shipping_address(address("Cork")).unwrap();
    assert_eq!(order.ship(shipment(noon())), Ok(()));
}

#[test]
fn an_order_can_ship_earlier_on_the_day_it_was_placed_but_not_the_day_before() {
    let mut order = paid(placed());
    let refusal = order.ship(shipment(parse("2025-03-09T23:59:59Z"))).unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "order 10248 was placed on 2025-03-10 and cannot be shipped earlier, on 2025-03-09"
    );
    assert_eq!(order.ship(shipment(parse("2025-03-10T00:00:00Z"))), Ok(()));
}

#[test]
fn the_address_can_change_until_the_order_ships() {
    let mut order = paid(placed());
    order.change_shipping_address(address("Cork")).unwrap();
    assert_eq!(order.ship_to(), Some(&address("Cork")));
    for mut order in [shipped(placed()), cancelled(placed())] {
        let refusal = order.change_shipping_address(address("Cork")).unwrap_err();
        assert_eq!(refusal.code(), "illegal_transition");
    }
}

#[test]
fn giving_the_same_address_again_records_nothing() {
    let mut order = placed();
    order.change_shipping_address(address("Galway")).unwrap();
    assert_eq!(events(&mut order), ["OrderPlaced"]);
}

#[test]
fn an_increase_goes_to_the_first_line_with_that_sku() {
    let lines = vec![line("cup", 1, "3", "0"), line("tea", 1, "5", "0"), line("tea", 1, "4", "0")];
    let mut order = place(lines, charges("0", "0", "0")).unwrap();
    order.increase_quantity(&parse("TEA"), parse("2")).unwrap();
    let quantities: Vec<_> = order.lines().iter().map(OrderLine::quantity).collect();
    assert_eq!(quantities, ["1", "3", "1"].map(parse::<Quantity>));
    assert_eq!(order.total(), usd("22"));
}

#[test]
fn an_increase_needs_a_placed_order_a_known_sku_and_room() {
    let refusal = |mut order: Order, sku, by| {
        order.increase_quantity(&parse(sku), parse(by)).unwrap_err().code()
    };
    assert_eq!(refusal(paid(placed()), "tea", "1"), "illegal_transition");
    assert_eq!(refusal(placed(), "coffee", "1"), "no_such_line");
    assert_eq!(refusal(placed(), "tea", "4294967295"), "order_too_large");
}

#[test]
fn a_wrong_check_digit_is_refused_but_an_unknown_shape_or_carrier_is_not() {
    let check =
        |carrier, number| Shipment::check_tracking_number(&parse(carrier), Some(&parse(number)));
    assert_eq!(check("UPS", "1Z999AA10123456784"), Ok(()));
    assert_eq!(check("UPS", "1Z999AA10123456785").unwrap_err().pointer(), "/tracking_number");
    assert_eq!(check("UPS", "NEW-FORMAT-1"), Ok(()));
    assert_eq!(check("Speedy Express", "1Z999AA10123456785"), Ok(()));
}

#[test]
fn stored_parts_that_contradict_each_other_make_no_order() {
    let tampered = OrderParts { total: usd("0.01"), ..placed().into_parts() };
    assert_eq!(violations(Order::from_parts(tampered)), ["/total wrong_total"]);
    let tampered = OrderParts { status: OrderStatus::Shipped, ..placed().into_parts() };
    assert_eq!(violations(Order::from_parts(tampered)), ["/shipment contradicts_status"]);
}
