use ladework_model::prelude::*;

/// A stock-keeping unit: the code of something that the shop sells.
#[value(normalize(trim, uppercase), chars = 1..=64, ordered, example = "TEAPOT-1L")]
pub struct Sku(String);
