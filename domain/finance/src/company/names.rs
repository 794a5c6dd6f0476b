use ladework_model::prelude::*;
use uuid::Uuid;

/// The symbol that a company's shares trade under, such as AAPL or BRK.B.
// Too short to be taken for a `CompanyId`, so one path can hold either.
#[value(
    ordered,
    normalize(trim, uppercase),
    chars = 1..=20,
    pattern = "^[A-Z0-9][A-Z0-9.&-]*$",
    example = "AAPL"
)]
pub struct Ticker(String);

/// An identifier that a company is given when it is registered.
#[value(copy)]
pub struct CompanyId(Uuid);

/// A company's name.
#[value(normalize(collapse_spaces), chars = 1..=200, example = "Apple Inc.")]
pub struct CompanyName(String);
