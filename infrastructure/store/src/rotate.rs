//! Moves every stored secret to the first key.

mod site;

use self::site::Site;
use crate::{Cell, Database, Error, MappingError};

/// A command can move to a table that the sweep has left, so sweeps repeat until one finds nothing.
/// They never would while another process still seals with an old key.
const MOST_SWEEPS: usize = 4;
const MOST_LISTED: usize = 20;
const MOST_TRIES: usize = 5;

/// What [`Database::rotate_keys`] has done.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rotation {
    /// The id of the key that secrets were moved to.
    pub key: String,
    /// How many stored values were sealed anew.
    pub resealed: u64,
    /// How many no key opens. They were left as they are.
    pub unreadable: u64,
    /// Where the first 20 of those are, and why they do not open.
    pub errors: Vec<MappingError>,
    /// Whether the last look at the whole database found nothing under another key. If not, a value
    /// is unreadable, or another process is still sealing with an old key.
    pub complete: bool,
}

impl Database {
    /// Seals every secret anew with the first key: encrypted columns, and the secrets in queued,
    /// scheduled and finished commands, replies and events.
    ///
    /// It commits in small batches, calls `progress` after each, and can run beside workers. Every
    /// value names its key, so a rotation that was stopped carries on when it is called again. No
    /// aggregate is loaded, and no version changes.
    ///
    /// Give every process the new key first. Drop the old one when a run is
    /// [`complete`](Rotation::complete) and had nothing to reseal.
    pub async fn rotate_keys(
        &self,
        mut progress: impl FnMut(&Rotation) + Send,
    ) -> Result<Rotation, Error> {
        let key = self.0.keys.sealing_id().map_err(|why| Error::Location(why.to_string()))?;
        let mut rotation = Rotation { key: key.to_owned(), ..Rotation::default() };
        let sites = Site::all(&self.0.schema, self.engine());
        for _ in 0..MOST_SWEEPS {
            (rotation.unreadable, rotation.errors) = (0, Vec::new());
            let mut stale = false;
            for site in &sites {
                stale |= self.sweep(site, &mut rotation, &mut progress).await?;
            }
            if !stale {
                rotation.complete = rotation.unreadable == 0;
                break;
            }
        }
        Ok(rotation)
    }

    /// Returns whether the site had anything to reseal.
    async fn sweep(
        &self,
        site: &Site<'_>,
        rotation: &mut Rotation,
        progress: &mut (impl FnMut(&Rotation) + Send),
    ) -> Result<bool, Error> {
        let (mut after, mut stale) = (None, false);
        loop {
            let page = self.read(site.page(after.take(), &rotation.key)).await?;
            let mut replacements = Vec::new();
            for row in page.into_iter().flatten() {
                let mut cells = row.into_cells();
                let Some(old) = cells.pop() else { continue };
                match site.reseal(&cells, &old, &self.0.keys) {
                    Ok(None) => {}
                    Ok(Some(new)) => replacements.push([&cells[..], &[old, new.into()]].concat()),
                    Err(error) => rotation.note(error),
                }
                after = Some(cells);
            }
            if !replacements.is_empty() {
                stale = true;
                rotation.resealed += self.replace(&site.replace(), &replacements).await?;
                progress(rotation);
            }
            if after.is_none() {
                return Ok(stale);
            }
        }
    }

    /// A batch holds many rows, so on PostgreSQL it can lose a deadlock with a worker's commit.
    async fn replace(&self, sql: &str, rows: &[Vec<Cell>]) -> Result<u64, Error> {
        let attempt = || async {
            let (mut transaction, mut changed) = (self.begin().await?, 0);
            for parameters in rows {
                changed += transaction.execute(sql, parameters).await?;
            }
            transaction.commit().await.map(|()| changed)
        };
        for _ in 1..MOST_TRIES {
            match attempt().await {
                Err(Error::Contended(_)) => {}
                ended => return ended,
            }
        }
        attempt().await
    }
}

impl Rotation {
    fn note(&mut self, error: MappingError) {
        self.unreadable += 1;
        if self.errors.len() < MOST_LISTED {
            self.errors.push(error);
        }
    }
}
