use ladework_model::{Events, Id, aggregate, value};

#[value]
struct Number(u64);

#[aggregate(key = Number)]
struct Order {
    id: Id<Order>,
    events: Events,
}

#[aggregate(key = Number)]
struct Invoice {
    id: Id<Invoice>,
    events: Events,
}

fn ship(_: Id<Order>) {}

fn main() {
    let invoice: Id<Invoice> = "7".parse().unwrap();
    ship(invoice);
}
