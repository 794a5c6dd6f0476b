use ladework_model::{dto, value};

#[value(range = 1..)]
#[derive(Default)]
struct Derived(u8);

#[dto]
struct Serde {
    #[serde(default)]
    count: u8,
}

#[value(tag = "kind")]
enum RuleOnAVariant {
    Some {
        #[rule(range = 1..)]
        count: u8,
    },
}

#[value(chars = 1..)]
struct RuleOnARecord {
    name: String,
}

#[ladework_model::event]
struct Generic<T> {
    what: T,
}

#[ladework_model::prelude::dto]
struct AbsentOrNull {
    note: Option<Option<String>>,
}

fn main() {}
