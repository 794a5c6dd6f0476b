use ladework_model::{dto, value};

#[value(char = 1..=8)]
struct Option(String);

#[value(normalize(trimm))]
struct Normaliser(String);

#[dto]
struct Attribute {
    #[rules(range = 1..)]
    count: u8,
}

#[value(range = 10..=1)]
struct EmptyRange(u8);

#[value(pattern = "^[A-Z$")]
struct Pattern(String);

#[value(chars = 1..=8)]
struct CharsOfANumber(u8);

#[value(range = 1..)]
struct RangeOfText(String);

fn main() {}
