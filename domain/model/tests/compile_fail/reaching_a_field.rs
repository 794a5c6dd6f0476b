use ladework_model::{dto, value};

#[value(range = 1..)]
struct Quantity(u32);

#[dto]
struct Line {
    quantity: Quantity,
}

#[value]
struct Open(pub u32);

fn main() {
    let mut quantity = Quantity(0);
    quantity.0 = 0;

    let mut line = Line::new(Quantity::new(1).unwrap());
    line.quantity = quantity;
}
