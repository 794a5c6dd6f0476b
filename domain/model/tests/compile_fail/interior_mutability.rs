use std::cell::Cell;
use std::sync::atomic::AtomicU32;
use std::sync::{Arc, Mutex};

use ladework_model::{dto, value};

#[value]
struct Counter(Cell<u32>);

#[dto]
struct Shared {
    totals: Option<Vec<Arc<Mutex<u32>>>>,
}

#[dto(tag = "kind")]
enum Hits {
    Counted { count: AtomicU32 },
}

fn main() {}
