//! One building of one version of a projection.

use ladework_bus::Subject;
use ladework_bus::ports::Projection;

use crate::key::KeyType;
use crate::{Database, Error, Row};

pub(crate) const GENERATIONS: &str = "
    SELECT id, name, version, aggregate, state, through, built, behind_since IS NOT NULL
    FROM ladework_projections";

/// The row of the generation that readers use, to select from. The arguments are expressions.
pub(crate) fn whole_generation(name: &str, version: &str) -> String {
    format!("ladework_projections WHERE name = {name} AND version = {version} AND state = 'whole'")
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Generation {
    pub(super) id: i64,
    pub(super) name: String,
    pub(super) version: String,
    pub(super) aggregate: String,
    pub(super) stage: Stage,
    pub(super) through: Option<Subject>,
    pub(super) built: u64,
    /// Whether it has missed a change.
    pub(super) is_behind: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Building,
    Whole,
    Dropped,
}

impl Generation {
    /// From the rows of [`GENERATIONS`].
    pub(super) fn all(rows: &[Row]) -> Result<Vec<Self>, Error> {
        let read = |row: &Row| {
            Ok(Self {
                id: row.get(0)?,
                name: row.get(1)?,
                version: row.get(2)?,
                aggregate: row.get(3)?,
                stage: match row.get::<String>(4)?.as_str() {
                    "building" => Stage::Building,
                    "whole" => Stage::Whole,
                    _ => Stage::Dropped,
                },
                through: row.get::<Option<String>>(5)?.as_deref().map(Subject::from),
                built: row.get(6)?,
                is_behind: row.get(7)?,
            })
        };
        rows.iter().map(read).collect()
    }

    pub(super) fn find<'a>(
        all: &'a [Self],
        projection: &Projection,
        stage: Stage,
    ) -> Option<&'a Self> {
        all.iter().find(|it| it.is_of(projection) && it.stage == stage)
    }

    pub(super) fn is_of(&self, projection: &Projection) -> bool {
        self.name == projection.name() && self.version == projection.version()
    }

    /// Whether it has this aggregate's share, or would if the aggregate existed.
    pub(super) fn has_reached(&self, subject: &Subject, key_type: KeyType) -> bool {
        let place = |subject| place(subject, key_type);
        match self.stage {
            Stage::Building => {
                self.through.as_ref().is_some_and(|last| place(subject) <= place(last))
            }
            stage => stage == Stage::Whole,
        }
    }
}

/// Sorts as the primary key does.
fn place(subject: &Subject, key_type: KeyType) -> (Option<&str>, Option<i64>, &str) {
    let number = (key_type == KeyType::Integer).then(|| subject.key().parse().ok());
    (subject.tenant(), number.flatten(), subject.key())
}

impl Database {
    pub(super) async fn generations(&self) -> Result<Vec<Generation>, Error> {
        Generation::all(&self.look_up(GENERATIONS.to_owned(), Vec::new()).await?)
    }
}
