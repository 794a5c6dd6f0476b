//! Finds an order in which the database takes the rows of one command.
//!
//! Both databases check unique indexes and foreign keys row by row. So a command whose final state
//! is sound can still fail on the way there, as when two aggregates trade a unique value.

use ladework_bus::Subject;

use super::spare::SPARES;
use super::staged::Culprit;
use crate::Error;

const MOST_POSTPONEMENTS: usize = 32;

/// The default is the order in which the handler came to the aggregates.
#[derive(Default)]
pub(crate) struct Arrangement {
    /// Aggregates that were moved to the end, in turn.
    postponed: Vec<Subject>,
    /// Which [spare value](super::spare) unique columns take first. From [`SPARES`] on, none fits.
    spare: Option<u32>,
}

impl Arrangement {
    /// Changes it after a refusal of a command with so many changes. False if nothing is left to try.
    pub(crate) fn revise(&mut self, error: &Error, culprit: &Culprit, changes: usize) -> bool {
        let orders = MOST_POSTPONEMENTS.min(changes * changes.saturating_sub(1) / 2);
        match (error, &mut self.spare) {
            (Error::Unique(_) | Error::Statement(_), Some(spare)) if culprit.is_aside => {
                *spare += 1;
            }
            (Error::Unique(_), None) if changes > 1 => self.spare = Some(0),
            (Error::Unique(_) | Error::Statement(_), _) if self.postponed.len() < orders => {
                self.postponed.push(culprit.subject.clone());
            }
            _ => return false,
        }
        true
    }

    /// Sorts a postponed aggregate after the others.
    pub(super) fn postponement(&self, aggregate: &Subject) -> Option<usize> {
        self.postponed.iter().rposition(|postponed| postponed == aggregate)
    }

    pub(super) fn spare(&self) -> Option<u32> {
        self.spare.filter(|spare| *spare < SPARES)
    }
}
