//! What a team has said about how its stories should be written.

use foldhash::HashMap;
use ladework_bus::{Caller, Json};
use ladework_model::Dice;

use crate::World;

/// Makes a message in stored form.
type Hint = Box<dyn Fn(&World, &mut Dice) -> Option<Json>>;

#[derive(Default)]
pub(crate) struct Advice {
    /// By the name of the message.
    pub(crate) weights: HashMap<&'static str, f64>,
    pub(crate) hints: HashMap<&'static str, Hint>,
    /// In stored form, by the name of their type.
    pub(crate) values: HashMap<&'static str, Vec<Json>>,
    pub(crate) callers: Vec<Caller>,
}

impl Advice {
    pub(crate) fn weight(&self, message: &str) -> f64 {
        self.weights.get(message).map_or(1.0, |weight| weight.clamp(0.0, 1e9))
    }
}
