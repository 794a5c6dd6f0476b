//! The commands under test, and a bus on a real database that remembers what it was sent.

use std::path::PathBuf;
use std::sync::Mutex;

use chrono::{DateTime, NaiveDate, Utc};
use ladework_bus::{Bus, Failure, Handle, Json, Outcome, Registry, UnitOfWork, command};
use ladework_model::{Output, Writing, cast::DateFormat, dto};
use ladework_store::{Database, Schema};
use ladework_tabular::{ImportError, Importer, Layout, Mode, Options, Report};
use rust_decimal::Decimal;
use tempfile::TempDir;

#[command]
pub(crate) struct Lend {
    loan_id: String,
    currency: Option<String>,
    lent_at: Option<DateTime<Utc>>,
    due_on: Option<NaiveDate>,
    home: Option<Home>,
    books: Vec<Book>,
}

#[dto]
pub(crate) struct Home {
    city: String,
    zip: Option<String>,
    country: String,
}

#[dto]
pub(crate) struct Book {
    title: String,
    copies: u8,
    fee: Option<Decimal>,
    waived_percent: Option<Decimal>,
}

#[command]
pub(crate) struct Shelve {
    #[input(alias = "book")]
    title: String,
    #[input(cast = DateFormat("%j of %Y"))]
    bought_on: NaiveDate,
    signed: bool,
}

#[derive(Default)]
struct Desk(Mutex<Vec<Json>>);

impl Desk {
    fn note(&self, command: &impl Output) {
        let json = Writing::api().json(command).unwrap();
        self.0.lock().unwrap().push(serde_json::from_str(&json).unwrap());
    }
}

impl Handle<Lend> for Desk {
    async fn handle(&self, command: &Lend, _: &mut UnitOfWork) -> Outcome<()> {
        match command.loan_id() {
            "banned" => return Err(Failure::rejected("banned", "this reader may not borrow")),
            "broken" => return Err(ladework_bus::Fault::new("the desk is on fire").into()),
            _ => self.note(command),
        }
        Ok(())
    }
}

impl Handle<Shelve> for Desk {
    async fn handle(&self, command: &Shelve, _: &mut UnitOfWork) -> Outcome<()> {
        self.note(command);
        Ok(())
    }
}

pub(crate) fn loans() -> Importer {
    let layout = Layout::of::<Lend>().subject("loan_id").currency("currency");
    Importer::new(
        "loans",
        "",
        layout.synonyms("loan_id", &["Loan Number"]).synonyms("copies", &["Qty"]),
    )
}

pub(crate) struct Library {
    bus: Bus<Desk>,
    folder: TempDir,
    pub(crate) importer: Importer,
    pub(crate) options: Options,
    pub(crate) mode: Mode,
}

impl Library {
    pub(crate) async fn open() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let location = folder.path().join("library.db");
        let database =
            Database::open(location.to_str().unwrap(), Schema::new("library")).await.unwrap();
        let registry = Registry::standard().command::<Lend>().command::<Shelve>();
        let bus = Bus::new(Desk::default(), registry, database).unwrap();
        Self { bus, folder, importer: loans(), options: Options::default(), mode: Mode::Run }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) async fn try_import(
        &self,
        content: impl AsRef<[u8]>,
    ) -> Result<Report, ImportError> {
        std::fs::write(self.path("input"), content).unwrap();
        let import = self.importer.read(&self.path("input"), &self.options, |_| {})?;
        import.run(self.bus.dispatcher(), self.mode, |_| {}).await
    }

    pub(crate) async fn import(&self, content: impl AsRef<[u8]>) -> Report {
        self.try_import(content).await.unwrap()
    }

    /// The message with which a file is stopped before any command.
    pub(crate) async fn stop(&self, content: impl AsRef<[u8]>) -> String {
        let error = self.try_import(content).await.unwrap_err();
        assert_eq!(self.handled(), [] as [Json; 0]);
        error.to_string()
    }

    /// Takes the commands that were handled, by loan.
    pub(crate) fn handled(&self) -> Vec<Json> {
        let mut handled = std::mem::take(&mut *self.bus.context().0.lock().unwrap());
        handled.sort_by_key(|command| command["loan_id"].to_string());
        handled
    }

    /// Takes the handled commands' values at a pointer.
    pub(crate) fn values(&self, pointer: &str) -> Vec<Json> {
        self.handled()
            .iter()
            .map(|command| command.pointer(pointer).cloned().unwrap_or_default())
            .collect()
    }

    pub(crate) async fn pending(&self) -> u64 {
        self.bus.dispatcher().store().stats().await.unwrap().pending
    }
}

/// Imported, refused and duplicate.
pub(crate) fn counts(report: &Report) -> [u64; 3] {
    [report.imported, report.refused, report.duplicate]
}

pub(crate) fn problems(report: &Report) -> Vec<String> {
    report.problems.iter().map(ToString::to_string).collect()
}

#[track_caller]
pub(crate) fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in {text:?}");
    }
}
