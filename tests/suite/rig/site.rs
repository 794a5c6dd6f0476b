//! A fresh database with the tallies' bus on it.

use std::fmt::Display;

use ladework_bus::Bus;
use ladework_conformance::site::Site as Ported;
use ladework_store::{Database, FromCell};
use ladework_tests::{Figures, Gate, Tallies, schema};
use tempfile::TempDir;
use tokio::sync::RwLock;
use uuid::Uuid;

/// Held by every test on PostgreSQL, and alone by one that restarts it.
static SERVER: RwLock<()> = RwLock::const_new(());

pub(crate) struct Site {
    pub(crate) bus: Bus<Tallies>,
    pub(crate) database: Database,
    pub(crate) location: String,
    pub(crate) folder: TempDir,
    turn: Box<dyn Send + Sync>,
    ported: Ported<Database>,
}

/// What needs no SQL is the exported suite's.
impl std::ops::Deref for Site {
    type Target = Ported<Database>;

    fn deref(&self) -> &Self::Target {
        &self.ported
    }
}

pub(crate) fn variable(name: &str) -> String {
    std::env::var(name).unwrap_or_else(|_| panic!("{name} is not set; use tests/services.sh"))
}

impl Site {
    pub(crate) async fn sqlite() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let location = folder.path().join("tally.db").display().to_string();
        Self::open(location, folder, Box::new(())).await
    }

    pub(crate) async fn postgres() -> Self {
        Self::on_server(Box::new(SERVER.read().await)).await
    }

    /// As [`postgres`](Self::postgres), once no other test uses the server.
    pub(crate) async fn postgres_alone() -> Self {
        Self::on_server(Box::new(SERVER.write().await)).await
    }

    /// On a database that the test has chosen.
    pub(crate) async fn at(location: String) -> Self {
        Self::open(location, tempfile::tempdir().unwrap(), Box::new(())).await
    }

    async fn on_server(turn: Box<dyn Send + Sync>) -> Self {
        let name = format!("tally_{}", Uuid::now_v7().simple());
        let location = with_database(&variable("LADEWORK_TEST_POSTGRES"), &name);
        Self::open(location, tempfile::tempdir().unwrap(), turn).await
    }

    async fn open(location: String, folder: TempDir, turn: Box<dyn Send + Sync>) -> Self {
        let database = Database::open(&location, schema()).await.unwrap();
        let ported = Ported::on(database.clone());
        Self { bus: ported.bus.clone(), database, location, folder, turn, ported }
    }

    /// The same PostgreSQL database, by way of another URL of its server.
    pub(crate) async fn through(self, server: &str) -> Self {
        let name = self.location.split('?').next().unwrap().rsplit('/').next().unwrap();
        Self::open(with_database(server, name), self.folder, Box::new(self.turn)).await
    }

    /// Closes the database, and leaves it where it is for as long as the folder is kept.
    pub(crate) fn close(self) -> (TempDir, String) {
        (self.folder, self.location)
    }

    /// The place of a database of the same kind that does not exist yet.
    pub(crate) fn elsewhere(&self) -> String {
        let (place, options) = self.location.split_once('?').unwrap_or((&self.location, ""));
        format!("{place}_2?{options}").trim_end_matches('?').to_owned()
    }

    pub(crate) fn gate(&self, name: impl Display) -> Gate {
        Gate::new(self.folder.path().join(name.to_string()).display().to_string()).unwrap()
    }

    /// Each step of a `fill` took effect once and in order, with one event and one receipt.
    pub(crate) async fn assert_filled(&self, tallies: u32, steps: u32) {
        let expected = Figures::after(0..steps);
        let right = format!(
            "SELECT count(*) FROM tallies WHERE count = {} AND trail = {}",
            expected.count(),
            expected.trail()
        );
        assert_eq!(self.value::<u32>(&right).await, tallies, "tallies with the right figures");
        assert_eq!(
            self.value::<u32>("SELECT count(*) FROM ladework_events").await,
            tallies * steps
        );
        assert_eq!(self.done().await, tallies * steps);
        let stats = self.stats().await;
        assert_eq!((stats.pending, stats.dead), (0, 0));
    }

    pub(crate) async fn done(&self) -> u32 {
        self.value("SELECT count(*) FROM ladework_finished WHERE outcome = 'done'").await
    }

    pub(crate) async fn value<T: FromCell>(&self, sql: &str) -> T {
        self.database.query(sql, &[]).await.unwrap()[0].get(0).unwrap()
    }
}

fn with_database(server: &str, name: &str) -> String {
    let (place, options) = server.split_once('?').unwrap_or((server, ""));
    let (scheme, rest) = place.split_once("://").unwrap();
    let host = rest.split('/').next().unwrap();
    format!("{scheme}://{host}/{name}?{options}").trim_end_matches('?').to_owned()
}
