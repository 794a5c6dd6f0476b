//! Plays a story to its end, and says whether it broke anything.

mod play;
mod twins;

use std::any::Any;
use std::sync::Arc;

use ladework_bus::Dispatcher;
use ladework_bus::testing::stage::Stage;

pub(crate) use self::play::Play;
use crate::check::{Broken, Rules};
use crate::database::Databases;
use crate::memory::Notes;
use crate::rig::Told;
use crate::story::{Step, scenes};
use crate::{World, lock};

/// Makes the context of one story.
pub(crate) type Context = Box<dyn Fn(&World) -> Arc<dyn Any + Send + Sync>>;

pub(crate) struct Judge {
    pub(crate) stage: Stage,
    pub(crate) context: Context,
    pub(crate) rules: Arc<Rules>,
    pub(crate) databases: Option<Databases>,
}

/// A story that broke a check, as far as it was played.
#[derive(Debug, Clone)]
pub(crate) struct Failure {
    pub(crate) broken: Broken,
    pub(crate) steps: Vec<Step>,
    /// One for each step.
    pub(crate) told: Vec<Told>,
}

impl Judge {
    /// A bus to ask about the registry.
    pub(crate) fn bus(&self) -> Dispatcher {
        Play::new(self).bus()
    }

    /// What came of each step.
    pub(crate) fn judge(&self, story: &[Step]) -> Result<Vec<Told>, Box<Failure>> {
        let mut play = Play::new(self);
        let played = scenes(story).try_for_each(|scene| play.scene(scene).map(drop));
        let concluded = played.and_then(|()| self.conclude(&mut play, |_| {}));
        match concluded.and_then(|()| self.compare_with_database(&play)) {
            Ok(()) => Ok(play.told),
            Err(broken) => Err(Box::new(play.into_failure(broken))),
        }
    }

    /// All that comes after a story's own steps, in memory.
    pub(crate) fn conclude(&self, play: &mut Play, note: impl FnMut(&Notes)) -> Result<(), Broken> {
        if play.steps.iter().all(Step::is_calm) {
            self.compare_with_twins(play)?;
        }
        play.settle(note)?;
        self.compare_projections(play, "commit by commit", |it| {
            Ok(lock(&play.memory().projected).entries(it))
        })
    }
}
