use ladework_model::dto;

#[dto]
struct Ship {
    carrier: String,
    parcels: u8,
}

fn main() {
    Ship::builder().parcels(1).build();
}
