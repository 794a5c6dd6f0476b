//! The steps of a story that made a difference, from which another story can start.

use ladework_bus::Subject;

use crate::memory::Notes;
use crate::story::{Action, Step};

#[derive(Default)]
pub(super) struct Plot(Vec<Scene>);

struct Scene {
    steps: Vec<Step>,
    saved: Vec<Subject>,
    used: Vec<Subject>,
}

impl Plot {
    pub(super) fn add(&mut self, steps: &[Step], notes: &Notes) {
        let saved = notes.saved.iter().map(|it| it.subject.clone()).collect();
        self.0.push(Scene { steps: steps.to_vec(), saved, used: notes.used.clone() });
    }

    /// The steps that made an aggregate what it is, and those that made what they read. One that saved
    /// nothing and read nothing may have started something, and so may a worker.
    pub(super) fn leading_to(&self, subject: &Subject) -> Vec<&Step> {
        let (mut needed, mut steps) = (vec![subject], Vec::new());
        for scene in self.0.iter().rev() {
            let has_worker = scene.steps.iter().any(|it| matches!(it.action, Action::Work { .. }));
            let is_idle = scene.saved.is_empty() && !scene.used.is_empty() && !has_worker;
            if scene.saved.iter().any(|it| needed.contains(&it))
                || scene.saved.is_empty() && !is_idle
            {
                needed.extend(&scene.used);
                steps.extend(scene.steps.iter().rev());
            }
        }
        steps.reverse();
        steps
    }
}
