//! `shop import`, on the samples and on files as people have them.

mod addresses;
mod again;
mod marketplaces;
mod meanings;
mod orders;
mod outside_data;
mod saved;
mod shipments;
mod shopify;

use serde_json::{Value, json};

use crate::harness::{Ran, Shop, sample};

impl Shop {
    /// `shop import KIND FILE --json FLAGS`, where the file has this content.
    fn import(&self, kind: &str, content: impl AsRef<[u8]>, flags: &[&str]) -> Ran {
        self.write("input", content);
        self.run(&[&["import", kind, "input", "--json"], flags].concat())
    }

    #[track_caller]
    fn imported(&self, order: &str) -> Value {
        self.ask("GetOrder", &json!({"order_id": order}))
    }

    #[track_caller]
    fn total_of(&self, order: &str) -> String {
        self.imported(order)["total"]["amount"].as_str().unwrap().to_owned()
    }

    #[track_caller]
    fn overview(&self) -> Value {
        self.ask("OrderSummary", &json!({}))
    }
}

impl Ran {
    /// The report has these counts, and the exit code goes with them.
    #[track_caller]
    fn counts(&self, imported: u64, refused: u64, duplicate: u64) -> &Self {
        self.has(&json!({"imported": imported, "refused": refused, "duplicate": duplicate}));
        self.exits(i32::from(refused > 0))
    }
}

fn sample_text(name: &str) -> String {
    std::fs::read_to_string(sample(name)).unwrap()
}
