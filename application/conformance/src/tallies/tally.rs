//! The aggregate.

use ladework_bus::{Outcome, UnitOfWork};
use ladework_model::{Events, Id, aggregate, dto, event, value};

/// What a tally is called.
#[value(chars = 1..=40)]
pub struct TallyName(String);

/// Steps that have been added up.
#[aggregate(key = TallyName)]
pub struct Tally {
    id: Id<Tally>,
    #[copy]
    figures: Figures,
    /// No two tallies have the same.
    label: Option<String>,
    events: Events,
}

/// What a sequence of steps leaves behind.
#[dto(copy, default)]
pub struct Figures {
    /// How many steps there were.
    #[input(default)]
    count: i64,
    /// A hash of the steps, in their order.
    #[input(default)]
    trail: i64,
}

/// A step was added.
#[event]
pub struct Added {
    step: u32,
}

impl Figures {
    /// The figures of a new tally after these steps.
    pub fn after(steps: impl IntoIterator<Item = u32>) -> Self {
        steps.into_iter().fold(Self::default(), Self::add)
    }

    fn add(self, step: u32) -> Self {
        Self::new(self.count() + 1, (self.trail() * 1_000_003 + i64::from(step)) % 999_999_999_989)
    }
}

impl Tally {
    pub(crate) fn new(id: Id<Self>) -> Self {
        Self { id, figures: Figures::default(), label: None, events: Events::default() }
    }

    /// Loads it, or adds it if it does not exist.
    pub(crate) async fn get<'a>(id: &Id<Self>, work: &'a mut UnitOfWork) -> Outcome<&'a mut Self> {
        if work.find(id).await?.is_none() {
            work.add(Self::new(id.clone()))?;
        }
        work.load(id).await
    }

    pub(crate) fn add(&mut self, step: u32) {
        self.figures = self.figures.add(step);
        self.events.record(Added::new(step));
    }

    pub(crate) fn relabel(&mut self, label: &str) {
        self.label = Some(label.to_owned());
    }
}
